# Every set of real sections that has walls, from its points to a filleted blade and fluid.
load ../cli/common
load sets

setup_file() {
  need_corpus
}

# fillets SET RADIUS...: at each, the judge finds the solids valid and their summed volume unchanged.
# Prints a line for each: the radius, the volume added, the worst angle to a support, and the change of the sum.
fillets() {
  local set=$1 radius sharp
  need_judge
  read_set "$set" | skin-fair --quiet | row-build --quiet -o row.bpx
  iges-write row.bpx -o sharp.igs
  judge sharp.igs >sharp.json
  sharp=$(jq '[.solids[].volume] | add' sharp.json)
  for radius in "${@:2}"; do
    blend-roll --radius "$radius" --report report.json row.bpx | iges-write -o row.igs
    judge row.igs >judged.json
    holds judged.json ".valid, .free_edges == 0, (.solids | length) == $(jq '.solids | length' sharp.json),
      ([.solids[].volume] | add | close($sharp; 1e-5)), .sharp_length > 0"
    holds report.json '.added_volume > 0, .tangency_degrees < 0.1'
    jq -rs --arg set "$set" "\"# \(\$set) \(.[0].radius) \(.[0].added_volume) \(.[0].tangency_degrees) \(
      .[1].solids | map(.volume) | add / $sharp - 1)\"" report.json judged.json >&3
  done
}

@test "Rotor 37 takes seven radii" { fillets rotor37-turbogrid 0.1 0.25 0.5 1 1.5 2 3; }
@test "Hannover rotor 1 takes seven radii" { fillets hannover-rotor1 0.1 0.25 0.5 1 1.5 2 3; }
@test "E3 blade 1 takes seven radii" { fillets e3-blade1 0.1 0.25 0.5 1 1.5 2 3; }

@test "Rotor 37 in its other forms, and Rotor 67" {
  for set in rotor37-{nasa,nasa-csv,cffc,geomturbo,variant}; do fillets "$set" 2; done
  fillets rotor67 2.5
}

@test "the other Hannover rows" {
  for set in hannover-{igv,stator1}; do fillets "$set" 1; done
}

@test "impellers and a pump" {
  fillets autoblade-impeller 3
  fillets hecc-impeller 1.5
  fillets cfturbo-pump 3
}

@test "the HECC diffuser and exit guide vane" {
  for set in hecc-{diffuser,exit-vane}; do fillets "$set" 1.5; done
}

@test "turbine rows" {
  for set in e3-{vane1,vane2,blade2}; do fillets "$set" 1.5; done
  for set in stac-{R0,S0} vki-vane; do fillets "$set" 7; done
}

@test "a splitter that all but touches the periodic face is put down to the blade count" {
  read_set hecc-impeller | skin-fair --quiet -o blades.bpx
  refuses 1 '20 blades leave no passage near .*; about 18 would' row-build --blades 20 blades.bpx
  vary-model lean=-25 < <(read_set hecc-impeller) | skin-fair --quiet -o leaning.bpx
  refuses 1 '19 blades leave no passage' row-build --blades 19 leaning.bpx
  row-build --quiet --blades 18 blades.bpx -o row.bpx
}

@test "a fillet that only just crosses a periodic face leaves no gap there" {
  read_set autoblade-impeller | vary-model lean=26 | skin-fair --quiet | row-build --quiet --blades 14 |
    blend-roll --radius 4.53 --edge-radius 3.522 | model-info --json --check |
    holds - '.bodies[0].roles.fillet == 6, .bodies[].tolerance < 5e-4'
}

@test "a periodic face that leans over the fillet's cross-sections cuts it tightly" {
  read_set hecc-diffuser | vary-model lean=17 | skin-fair --quiet | row-build --quiet --blades 24 --solid sector |
    blend-roll --radius 1.781 | model-info --json --check | holds - '.bodies[].tolerance < 2e-3'
}

@test "a filleted wheel of 36 Rotor 37 blades is one valid solid, of 36 sectors" {
  need_judge
  read_set rotor37-turbogrid | skin-fair --quiet -o blade.bpx
  for solid in sector wheel; do
    row-build --quiet --solid $solid blade.bpx | blend-roll --radius 2 | iges-write --body $solid -o $solid.igs
    judge $solid.igs >$solid.json
  done
  holds wheel.json ".valid, (.solids | length) == 1, (.solids[0].volume / 36 | close($(jq '.solids[0].volume' sector.json); 1e-6))"
}
