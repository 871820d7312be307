# Every real solid goes out as STEP and as IGES, and real passages through gmsh.
load ../cli/common
load ../cli/written
load sets

setup_file() {
  need_corpus
}

# goes_out MODEL: in both formats, if it has a solid. A gap blurs the volume that the judge finds.
goes_out() {
  local fraction
  fraction=$(model-info --json "$1" | jq '[.bodies[] | select(.kind == "solid") | 1e-6 + 0.02 * .tolerance * .area / .volume] | max')
  [ "$fraction" != null ] || return 0
  for format in step iges; do
    judged_as_ours $format "$1" "$fraction"
    reads_back $format "$1" "$fraction"
  done
}

@test "the solids of the IGES files" {
  need_judge
  for file in "$CORPUS"/cad/*.ig*s "$CORPUS"/passages/*.igs; do
    echo "$file"
    iges-read --quiet "$file" | topo-orient --quiet -o model.bpx
    goes_out model.bpx
  done
}

@test "the solids of the STEP files" {
  need_judge
  for file in "$CORPUS"/cad/*.st*p; do
    echo "$file"
    step-read --quiet "$file" -o model.bpx
    goes_out model.bpx
  done
}

# fills MODEL BLADES: prints the tetrahedra and the error of each volume.
fills() {
  mesh-write -o passage.geo "$1"
  gmsh_fills passage.geo "$1" "$2"
  holds facts.json '.shared > 0'
  jq -r --argjson ours "$(model-info --json "$1")" '"# gap \(.periodic_gap)", (.volumes as $mesh | $ours.bodies[]
    | "# \(.name) \($mesh[.name].elements) \($mesh[.name].size / .volume - 1)")' facts.json >&3
}

@test "gmsh fills Rotor 37 with fillets of 1 and 2 mm" {
  need_gmsh
  read_set rotor37-turbogrid | skin-fair --quiet | row-build -o row.bpx
  for radius in 1 2; do
    blend-roll --radius $radius -o filleted.bpx row.bpx
    fills filleted.bpx 36
  done
}

@test "gmsh fills both Francis passages" {
  need_gmsh
  for layout in standing conforming; do
    iges-read "$CORPUS/passages/francis-$layout.igs" | topo-orient --quiet | blend-roll --radius 10 -o filleted.bpx
    fills filleted.bpx 13
  done
}
