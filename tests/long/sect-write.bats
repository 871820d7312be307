# Real blades, filleted, cut into sections and built again.
load ../cli/common
load sets

volumes() { model-info --json --sections 2 "$1" | jq -c '[.bodies[].volume]'; }

@test "filleted rows come back from their sections with their volumes" {
  need_corpus
  for set in rotor37-turbogrid rotor67 hannover-rotor1 e3-blade1 e3-vane2 vki-vane cfturbo-pump hecc-{impeller,diffuser}; do
    read_set "$set" | skin-fair -q | row-build -q | blend-roll -q --radius 1 -o row.bpx
    sect-write -q row.bpx -o out.inf
    sect-read -q out.inf | skin-fair -q | row-build -q -o back.bpx
    echo "[$(volumes row.bpx), $(volumes back.bpx)]" | holds - 'transpose[] | .[0] / .[1] | near(1; 3e-4)'
  done
}

@test "a blade from a CAD file comes back with its fillet" {
  need_corpus
  iges-read -q "$CORPUS/cad/tblade3-rotor-wedge.iges" | topo-orient -q -o wedge.bpx
  blend-roll -q --radius 1 wedge.bpx -o filleted.bpx
  printf '%s\n' '-100 140' '200 140' >shroud.txt
  for model in wedge filleted; do
    sect-write -q --sections 61 $model.bpx -o $model.inf
    sect-read -q --shroud shroud.txt $model.inf | skin-fair -q | row-build -q -o $model.back.bpx
  done
  # Open CASCADE's fillet of that radius adds 28.162.
  echo "[$(volumes filleted.back.bpx), $(volumes wedge.back.bpx)]" | holds - '.[0][0] - .[1][0] | near(28.162; 0.3)'
}

@test "blades are found in wheels from CAD files, also where faces have no role or the tip is round" {
  need_corpus
  step-read -q "$CORPUS/cad/cfturbo-compressor.stp" | topo-orient -q -o impeller.bpx
  sect-write -q impeller.bpx | sect-read -q --axis z | skin-fair -q | model-info --json |
    holds - '[.bodies[].name] == ["blade", "splitter"], (.blade_figures[].sections[].max_thickness | close(2; 0.02))'
  iges-read -q "$CORPUS/cad/solidworks-fan.igs" | topo-orient -q | model-info --json |
    holds - '.blade_figures[0].sections | .[-1].span > 0.97, ([.[].radius] | . == sort)'
}

@test "an edge that is cut off at a shallow angle keeps both corners" {
  need_corpus
  read_set cfturbo-pump | skin-fair -q | row-build -q | blend-roll -q --radius 1 --at both -o pump.bpx
  [ "$(sect-write pump.bpx | grep -c ',te[12]$')" = 82 ]
  model-info --json pump.bpx | holds - '.blade_figures[].sections[].trailing_base | near(9.2; 0.05)'
}
