# Every solid that the corpus gives, as a mesh. The measures are of the written files.
# shellcheck disable=SC2016 # jq's variables

load ../cli/common
load sets

# meshes_soundly MODEL: each solid's STL is closed, has no flat triangle and is within 2% of the solid's volume. Solids
# of one name go into one file.
meshes_soundly() {
  local volume name
  model-info --json "$1" | jq -r '.bodies | group_by(.name)[] | select(all(.kind == "solid"))
    | "\(map(.volume) | add) \(.[0].name)"' >solids
  while read -r volume name; do
    mesh-write -q --body "$name" -o solid.stl --report report.json "$1"
    mesh-facts <solid.stl | holds - ".bad_edges == 0, .degenerate == 0, (.volume | close($volume; 0.02))"
    holds report.json '.bodies[] as {deviation: $strays, tolerance: $gap} | $strays <= .chord + $gap'
    echo "$name" >>meshed
  done <solids
}

@test "CAD files and passages" {
  need_corpus
  for file in "$CORPUS"/cad/*.{igs,iges,stp,step} "$CORPUS"/passages/*.igs; do
    echo "$file"
    case $file in
    *.stp | *.step) step-read -q -o read.bpx "$file" ;;
    *) iges-read -q -o read.bpx "$file" || continue ;;
    esac
    topo-orient -q -o model.bpx read.bpx || cp read.bpx model.bpx
    meshes_soundly model.bpx
    [[ $file == */passages/* ]] || continue
    blend-roll -q -o filleted.bpx model.bpx
    meshes_soundly filleted.bpx
    # The Francis caps shrink to a point at each end, where nodes must not crowd.
    mesh-write --body blade model.bpx | mesh-facts | holds - '.crossings == 0'
  done
  [ "$(wc -l <meshed)" -ge 60 ]
}

@test "filleted rows and wheels, searched in double precision for triangles that cross" {
  need_corpus
  for name in rotor37-turbogrid rotor37-nasa rotor67 hannover-rotor1 e3-vane1 hecc-impeller cfturbo-pump; do
    read_set "$name" | skin-fair -q -o skin.bpx
    for options in '' '--solid wheel'; do
      echo "$name $options"
      # shellcheck disable=SC2086 # two words or none
      row-build -q $options skin.bpx | blend-roll -q -o row.bpx
      meshes_soundly row.bpx
      [ -s solids ]
      while read -r _ body; do
        mesh-write --body "$body" --format obj row.bpx | mesh-facts | holds - '.crossings == 0'
      done <solids
    done
  done
}
