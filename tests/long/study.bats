# The whole study of bladepipe-study(7), on the example and on a real blade.
# shellcheck disable=SC2016 # jq's variables
load ../cli/common
load ../cli/study

setup() {
  need_solvers
  cd "$BATS_TEST_TMPDIR" || return
}

# result PROJECT STAGE: its measurements, as an object.
result() {
  proj-db query --json -- "$1" 'SELECT name, value FROM stages JOIN measurements USING (id) WHERE stage = ?' "$2" |
    jq 'from_entries'
}

runs() { proj-db query --plain -- "$1" 'SELECT count(*) FROM runs'; }

@test "stress falls as a small radius grows, the best point holds on a finer mesh, and a rerun solves nothing" {
  make -s -f "$STUDY/study.mk"
  cat out/results.csv
  for case in r0.75-e1 r1.5-e2 r3-e4; do result study.bpdb $case/filleted; done | jq -s 'map(.peak_stress)' |
    holds - '.[0] > 1.1 * .[1], .[1] > 1.1 * .[2]'
  result study.bpdb best | holds - '.added_mass <= 0.25, .added_mass > 0.23, .peak_stress < 0.95 * $grid.peak_stress,
    (.fine_stress as $fine | .peak_stress | close($fine; 0.05))' --argjson grid "$(result study.bpdb r1.5-e2/filleted)"
  grep -q PNG out/plot.png
  before=$(runs study.bpdb)
  make -s -f "$STUDY/study.mk"
  [ "$(runs study.bpdb)" = "$before" ]
  if command -v checkMesh >/dev/null; then
    make -s -f "$STUDY/study.mk" flow
    grep -qx 'Mesh OK.' out/flow/log.checkMesh
  fi
}

@test "a fillet that cannot be made is recorded, names stay text, and a new load solves again" {
  vane_sector >"./-it's a.bpx"
  printf 'face,p\npressure,1e6\n' >"./-a \$(b).csv"
  study() {
    fillet-study --speed 0 --pressure="-a \$(b).csv" --radii 1.5,50 --edge-radii 2 --rounds 0 --fineness 0.7 "$@" -- "-it's a.bpx" '-"p".bpdb'
  }
  study --most-mass 1
  proj-db cat './-"p".bpdb' results.csv | grep -qx '50,2,,,failed'
  result './-"p".bpdb' best >first.json
  printf 'face,p\npressure,2e6\n' >"./-a \$(b).csv"
  study --most-mass 1
  result './-"p".bpdb' best | holds - ".peak_stress | close(2 * $(jq .peak_stress first.json); 1e-4)"
  refuses 1 'no fillet that was solved adds at most' study --most-mass 0.001
  refuses 1 'best' proj-db cat './-"p".bpdb' best
}

@test "a real rotor's wedge is studied as it comes" {
  need_corpus
  fillet-study --speed 15000 --radii 2 --rounds 0 --most-mass 0.5 \
    "$CORPUS/cad/tblade3-rotor-wedge.iges" wedge.bpdb
  # Open CASCADE's fillet of radius 2 adds 108.468 mm3.
  result wedge.bpdb best | holds - '(.added_mass | close(108.468 * 4.43e-3; 0.01)),
    (.fine_stress as $fine | .peak_stress | close($fine; 0.02))'
}
