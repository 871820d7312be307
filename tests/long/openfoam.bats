# From a filleted passage to OpenFOAM, and from its pressure back to the blade.
load ../cli/common
load ../cli/study

@test "checkMesh accepts the cyclic patches, and the solved pressure loads the blade against its turning" {
  need_solvers
  command -v checkMesh >/dev/null || skip "no OpenFOAM"
  export WM_PROJECT_DIR=${WM_PROJECT_DIR:-/usr/share/openfoam}
  blade-stack "$STUDY/rotor.xml" | skin-fair --quiet | row-build --solid sector | blend-roll --radius 2 -o "./-it's.bpdb:a b"
  foam-case --speed -20000 --inflow 120 --fineness 0.6 -- "-it's.bpdb:a b" flow
  checkMesh -case flow >log
  grep -q 'Coupled point location match .* OK' log
  grep -qx 'Mesh OK.' log
  for side in 1 2; do
    [ "$(foamDictionary -value -entry "entry0.periodic-$side.type" flow/constant/polyMesh/boundary)" = cyclic ]
  done
  model-info --json -- "-it's.bpdb:a b" |
    holds - ".bodies[1].volume * 1e-9 | close($(sed -nE 's/.*Total volume = ([-+.e0-9]*[0-9])\..*/\1/p' log); 0.01)"

  flow/Allrun
  grep -q 'solution converged' flow/log.simpleFoam
  # The blade is on the X axis and turns towards -Y. A compressor's is pushed back, and upstream.
  root-stress --speed 0 --fineness 0.6 --pressure flow/pressure.csv -- "-it's.bpdb:a b" |
    holds - '.pressure_force[1] > 2, .pressure_force[2] < -2'

  mkdir -p mine/work
  refuses 1 'exists' foam-case --speed 1 --inflow 1 -- "-it's.bpdb:a b" flow
  refuses 1 'exists' foam-case --speed 1 --inflow 1 --replace -- "-it's.bpdb:a b" mine
}
