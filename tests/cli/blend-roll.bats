#!/usr/bin/env bats
# blend-roll, alone and in the pipeline, as Open CASCADE finds the written file.

load common

ROTOR_VOLUME=60903.146

# fillet FILE OPTION...: the whole pipeline. Leaves ready.igs, report.json and the judge's judged.json.
fillet() {
  iges-read -q "$1" | topo-orient -q | blend-roll --report report.json "${@:2}" | iges-write -o ready.igs
  judge ready.igs >judged.json
  holds judged.json '.valid and .free_edges == 0 and .smooth_worst_degrees < 0.1'
  holds report.json '.tangency_degrees < 0.1'
}

@test "a leaning blade with a sharp edge gets a smooth fillet, and keeps no crease at its root" {
  need_judge
  make-shape --iges kind=sector wall=cone blades=12 trailing=sharp lean=10 sweep=10 twist=15 >soup.igs
  make-shape --answers kind=sector wall=cone blades=12 trailing=sharp lean=10 sweep=10 twist=15 >answers.json
  fillet soup.igs --radius 2 --edge-radius 1
  # Twelve edges of the hub sector, two at the tip and the trailing edge.
  holds judged.json '.sharp_edges == 15 and (.solids | length) == 1'
  holds judged.json ".solids[0].volume - $(jq .volume answers.json) | close($(jq .added_volume report.json); 1e-3)"
}

@test "fillets that overlap across the periodic faces leave blade and fluid their summed volume" {
  need_judge
  make-shape --iges kind=standing wall=cylinder blades=60 >soup.igs
  make-shape --answers kind=standing wall=cylinder blades=60 >answers.json
  fillet soup.igs --radius 3
  holds judged.json "[.solids[].volume] | length == 2 and (add | close($(jq .passage answers.json); 1e-6))"
}

@test "a fillet that runs off the hub is capped" {
  need_judge
  make-shape --iges ahead=2 >soup.igs
  fillet soup.igs --radius 3
  holds judged.json "(.solids | length) == 1 and .faces == 12"
}

@test "a leaning blade whose points are rounded to 0.03 mm, so that its edges ripple, takes a large fillet" {
  LC_ALL=C awk -v edge=0.5 -f "$SOURCE/tests/data/turbine.awk" |
    LC_ALL=C awk 'NF { $1 = 0.03 * int($1 / 0.03); $2 = 0.03 * int($2 / 0.03) } 1' >sections.txt
  printf '%s\n' '-20 0 200' '50 0 200' >hub.txt
  printf '%s\n' '-20 0 229.5' '50 0 229.5' >shroud.txt
  sect-read -q --units mm --axis x --blades 24 --hub hub.txt --shroud shroud.txt sections.txt | vary-model lean=20 |
    skin-fair -q | row-build -q -o row.bpx
  blend-roll --radius 3 --report report.json row.bpx -o filleted.bpx
  # Round a root of 75 mm, a square corner would take 153 mm3.
  holds report.json '.fillets[0].eased_hollows > 0, (.added_volume | close(153; 0.25))'
}

@test "the radius takes a unit, and the history has the one used" {
  make-shape | topo-orient -q -o part.bpx
  cmp <(blend-roll --radius 0.05in part.bpx) <(blend-roll --radius 1.27 part.bpx)
  blend-roll part.bpx | model-info >info.txt
  grep -Eq 'blend-roll --radius (1|0.9[0-9]) ' info.txt
}

@test "the thread count does not change the result" {
  make-shape kind=wheel wall=cone blades=3 twist=10 trailing=cut | topo-orient -q -o part.bpx
  cmp <(blend-roll --threads 1 --radius 1 part.bpx) <(blend-roll --threads 4 --radius 1 part.bpx)
}

@test "a radius that cannot fit is refused with the place and one that does, and the old output stays" {
  make-shape span=5 | topo-orient -q -o part.bpx
  echo old >out.bpx
  refuses 1 'radius 8 does not fit: .* near \([-0-9., e]+\); radius 4\.[0-9] does' blend-roll --radius 8 part.bpx -o out.bpx
  [ "$(cat out.bpx)" = old ]
  refuses 2 'radius' blend-roll --radius -1 part.bpx
}

@test "the rotor takes every radius from 0.1 to 3" {
  need_corpus
  iges-read -q "$CORPUS/cad/tblade3-rotor-wedge.iges" | topo-orient -q -o rotor.bpx
  for radius in 0.1 0.2 0.3 0.7 1.3 1.6 2.2 2.5 2.8; do
    blend-roll --radius "$radius" rotor.bpx | model-info --json --check >info.json
    holds info.json '[.bodies[] | select(.kind == "solid")] | length == 1'
  done
}

@test "on the rotor it adds what Open CASCADE does, and goes on where that fails" {
  need_corpus
  need_judge
  for expected in 0.5:7.317 1:28.162; do
    fillet "$CORPUS/cad/tblade3-rotor-wedge.iges" --radius "${expected%:*}"
    holds judged.json ".solids[0].volume - $ROTOR_VOLUME | close(${expected#*:}; 0.005)"
  done
  fillet "$CORPUS/cad/tblade3-rotor-wedge.iges" --radius 3
  holds judged.json '(.solids | length) == 1 and (.sharp_length | near(669.53; 0.01))'
}

# At radius 2 we add 109.31 and Open CASCADE 108.468, 0.8% less. Its surface is not the ball's by the leading and
# trailing edges: a ball of radius 2 laid on it there has its centre 1.90 from the rotor. On ours it is 2.
@test "on the rotor at radius 2 the fillet is the true ball's" {
  need_corpus
  need_judge
  iges-read -q "$CORPUS/cad/tblade3-rotor-wedge.iges" | topo-orient -q | blend-roll --radius 2 --report report.json -o filleted.bpx
  ball-centres 2 <filleted.bpx >centres.xyz
  judge "$CORPUS/cad/tblade3-rotor-wedge.iges" --points centres.xyz >judged.json
  holds judged.json '.distances | length > 20 and all(near(2; 1e-3))'
  holds report.json '.added_volume | close(109.31; 1e-3)'
}

@test "on the vanes the blade gains the exact volume and the fluid loses it" {
  need_corpus
  need_judge
  for vane in round sharp blunt; do
    jq ".[\"vane-$vane.igs\"]" "$CORPUS/passages/answers.json" >answers.json
    iges-read -q "$CORPUS/passages/vane-$vane.igs" | topo-orient -q -o vane.bpx
    for radius in 0.1 0.5 1 2 5; do
      adds=$(jq ".fillet_adds[\"$radius\"]" answers.json)
      exact="(.[0].volume - $(jq .blade answers.json) | close($adds; 1e-3)) and
             ($(jq .fluid answers.json) - .[1].volume | close($adds; 1e-3))"
      blend-roll --radius "$radius" vane.bpx | model-info --json | holds - ".bodies | $exact"
    done
    fillet "$CORPUS/passages/vane-$vane.igs" --radius 5
    holds judged.json ".solids | $exact"
  done
}

@test "both Francis passages take radius 5 to 30, and 25 with 8 at the edges" {
  need_corpus
  need_judge
  for layout in standing conforming; do
    passage=$(jq ".[\"francis-$layout.igs\"].passage" "$CORPUS/passages/answers.json")
    iges-read -q "$CORPUS/passages/francis-$layout.igs" | topo-orient -q -o runner.bpx
    for radius in 5 15 30; do
      blend-roll --radius "$radius" runner.bpx | model-info --json >info.json
      holds info.json "[.bodies[].volume] | add | close($passage; 1e-6)"
    done
    fillet "$CORPUS/passages/francis-$layout.igs" --radius 25 --edge-radius 8
    holds judged.json "[.solids[].volume] | length == 2 and (add | close($passage; 1e-5))"
  done
}

@test "others' solids from STEP take a fillet on every blade, with no topo-orient before" {
  need_corpus
  step-read -q "$CORPUS/cad/cfturbo-compressor.stp" | blend-roll --radius 2 --report report.json |
    model-info --json --check | holds - '.bodies[0] | .faces == 83 + 14 * 5, .tolerance < 1e-4'
  holds report.json '(.fillets | length) == 14, .tangency_degrees < 0.1'
  need_judge
  step-read -q "$CORPUS/cad/fusion-flat-vane-impeller.step" | blend-roll --radius 1 --report report.json | step-write -o vanes.step
  judge "$CORPUS/cad/fusion-flat-vane-impeller.step" >sharp.json
  judge vanes.step |
    holds - ".valid, (.solids[0].volume - $(jq '.solids[0].volume' sharp.json) | close($(jq .added_volume report.json); 1e-4))"
  holds report.json '(.fillets | length) == 6'
}
