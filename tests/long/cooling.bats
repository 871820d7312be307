# Real turbine blades, cooled.
load ../cli/common
load ../cli/cooling
load sets

ROWS=(e3-blade1 e3-blade2 e3-vane1 e3-vane2 vki-vane)

hollow() {
  case $1 in
  c3x) sect-read -q --units cm --span 76.2 "$CORPUS/sections/c3x/c3x_vane_profile_table3_xy_cm.csv" ;;
  ls89) sect-read -q --units m --span 100 "$CORPUS/sections/ls89/MoveSurface_LS89.txt" ;;
  *) read_set "$1" ;;
  esac | skin-fair -q -o solid.bpx
  core-offset -q "${@:2}" --report core.json solid.bpx -o hollow.bpx
  holds core.json '.wall_error < 0.02'
}

@test "from 1 to 20 slots go through, tangent to the cavity, and the volumes add up" {
  need_corpus
  for set in "${ROWS[@]}" c3x ls89; do
    hollow "$set"
    volume=$(metal solid.bpx)
    for count in $(seq 20); do
      echo "$set $count"
      te-slot -q --count "$count" --report r.json hollow.bpx -o cooled.bpx
      holds r.json ".worst_angle_degrees < 0.1, .bridge_energy_after < .bridge_energy_before,
        (.blade_volume + .core_volume | close($volume; 1e-6))"
      [ "$(genus blade cooled.bpx)" = "$count" ]
    done
  done
}

@test "the judge finds them valid" {
  need_corpus
  need_judge
  for set in "${ROWS[@]}" c3x; do
    hollow "$set"
    for count in 1 20; do
      echo "$set $count"
      te-slot -q --count "$count" hollow.bpx | step-write -o cooled.stp
      judge cooled.stp | holds - ".valid, [.solids[].shells] == [1, 1], .smooth_worst_degrees < 0.1,
        ([.solids[].volume] | add | close($(metal solid.bpx); 1e-6))"
    done
  done
}

@test "the judge measures the wall that was asked for" {
  need_corpus
  need_judge
  for case in e3-blade1:1 e3-blade2:0.6 e3-vane1:1 e3-vane2:1.5 vki-vane:6 c3x:3; do
    hollow "${case%:*}" --wall "${case#*:}"
    # Away from the root, no point of the cavity is nearer to the skin, and only its rounded ends are farther.
    mesh-write -q --body core --format obj hollow.bpx | awk -v radial="$([[ $case == vki* ]] && echo 1)" '
      $1 == "v" { point[++n] = $2 " " $3 " " $4; h = height[n] = radial ? sqrt($2 * $2 + $3 * $3) : $4
        if (n == 1 || h < low) low = h
        if (n == 1 || h > high) high = h }
      END { for (i = 1; i <= n; i += 1 + int(n / 100)) if ((height[i] - low) / (high - low) > 0.15) print point[i] }' >core.xyz
    step-write solid.bpx -o solid.stp
    judge solid.stp --points core.xyz >judged.json
    holds judged.json ".distances | map(. / ${case#*:}) | sort | length > 30, .[0] > 0.98, .[length * 0.7 | floor] < 1.02"
  done
}

@test "gmsh fills the cooled E3 blade and its core" {
  need_corpus
  command -v gmsh >/dev/null || skip "no gmsh"
  hollow e3-blade1
  te-slot -q --count 8 hollow.bpx | step-write -o cooled.stp
  gmsh -3 -nt 1 -clmax 1 -format msh22 cooled.stp -o cooled.msh >gmsh.log
  run -1 grep -E '^(Error|Warning)' gmsh.log
  awk '/^.Elements/ { on = 1 } on && $2 == 4 { count[$5]++ } END { for (v in count) n += count[v] > 5000; print n }' cooled.msh |
    holds - '. == 2'
}

@test "they go on through row-build and blend-roll" {
  need_corpus
  for set in "${ROWS[@]}"; do
    hollow "$set"
    te-slot -q --count 8 hollow.bpx | row-build -q --solid sector | blend-roll -q -o row.bpx
    row-build -q --solid sector solid.bpx | blend-roll -q -o plain.bpx
    metal row.bpx | holds - "close($(metal plain.bpx); 1e-6)"
    [ "$(genus sector row.bpx)" = 8 ]
  done
}

@test "a blade from another writer's IGES file is cooled, alone and on its wedge" {
  need_corpus
  for file in tblade3-rotor-{blade,wedge}.iges; do
    iges-read -q "$CORPUS/cad/$file" | topo-orient -q -o solid.bpx
    core-offset -q --wall 0.6,0.25 --report r.json solid.bpx | te-slot -q --count 6 -o cooled.bpx
    holds r.json '.wall_error < 0.02'
    metal cooled.bpx | holds - "close($(metal solid.bpx); 1e-5)"
    [ "$(genus blade cooled.bpx)" = 6 ]
  done
}
