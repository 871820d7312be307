# row-build on a passage that came as surfaces.
load common

same_volumes() {
  # shellcheck disable=SC2016 # jq's variables
  model-info --json --check "$1" | holds - '[.bodies[].name] == [$old.bodies[].name],
    (range(.bodies | length) as $i | .bodies[$i].volume | close($old.bodies[$i].volume; 1e-5))' \
    --argjson old "$(model-info --json "$2")"
}

@test "an export's fluid gives the walls" {
  make-shape --iges kind=standing wall=cone twist=20 | iges-read | topo-orient --quiet -o passage.bpx
  row-build passage.bpx -o again.bpx
  same_volumes again.bpx passage.bpx
  refuses 1 'fluid already' row-build again.bpx
}

@test "a trimmed blade with a tapered tip gap gets the disc that its design would" {
  blade-stack "$SOURCE/contrib/examples/fan/fan.xml" | skin-fair --quiet -o blade.bpx
  row-build --tip-gap 1,2 --solid sector blade.bpx -o designed.bpx
  row-build --tip-gap 1,2 blade.bpx | iges-write --form trimmed | iges-read | topo-orient --quiet | skin-fair --quiet |
    row-build --solid sector -o imported.bpx
  same_volumes imported.bpx designed.bpx
  model-info --json imported.bpx | holds - '.history[-1].options | tostring | test("\"1,2\"|\"(1|0.99|1.00)[0-9]*,(2|1.99|2.00)")'
}
