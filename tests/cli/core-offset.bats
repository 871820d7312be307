# core-offset, alone and after other steps.
load common
load cooling

setup() {
  plain_only # the unit tests run this code under the sanitizers
  cd "$BATS_TEST_TMPDIR" || return
}

@test "the bare command leaves a blade and a core that fill the solid blade, the same on any number of threads" {
  turbine
  core-offset --threads 1 --report r.json solid.bpx -o hollow.bpx
  core-offset --threads 3 solid.bpx | cmp - hollow.bpx
  model-info --json hollow.bpx | holds - '[.bodies[] | .name, .kind] == ["blade", "solid", "core", "solid"]'
  metal hollow.bpx | holds - "close($(metal solid.bpx); 1e-6)"
  # shellcheck disable=SC2016 # jq's variable
  holds r.json '.wall_error < 0.02, .tail_wall[0] < .wall[0], (.tail_wall | min) as $least | .thinnest_wall | close($least; 0.03)'
  [ "$(genus blade hollow.bpx)" = 0 ]
}

@test "the judge finds the wall and the tip cap that were asked for" {
  ! is_sanitized || skip
  need_judge
  turbine
  core-offset --wall 0.04in --tip-cap 2.5 solid.bpx | mesh-write --body core --chord 0.5 --format obj |
    awk '$1 == "v" { print $2, $3, $4 }' >core.xyz
  awk 'NR == 1 || $3 > top { top = $3 } END { print top }' core.xyz | holds - 'near(227.5; 1e-4)'
  # Away from the root, the ceiling's middle and the tail's round.
  awk '$3 > 200 && $3 < 227 && $1 < 18 && ++n % 4 == 0 && n < 160' core.xyz >sides.xyz
  step-write solid.bpx -o solid.stp
  judge solid.stp --points sides.xyz | holds - '.distances | length > 10, all(close(1.016; 0.02))'
}

@test "a blade from IGES or STEP gets the same core, also if its faces are trimmed" {
  turbine
  options=(--quiet --wall 1 --tip-cap 2)
  core() { core-offset "${options[@]}" --report r.json >/dev/null && jq 'select(.wall_error < 0.02).core_volume' r.json; }
  expected=$(core <solid.bpx)
  step-write solid.bpx | step-read | core | holds - "close($expected; 1e-6)"
  iges-write --form trimmed solid.bpx | iges-read | topo-orient -q | core | holds - "close($expected; 1e-6)"
  make-shape kind=blade skins=4 scramble=2 | topo-orient -q | iges-write | iges-read -o other.bpx
  core-offset --wall 0.6 --report r.json other.bpx -o hollow.bpx
  holds r.json '.wall_error < 0.02'
  metal hollow.bpx | holds - "close($(metal other.bpx); 1e-6)"
}

@test "a filleted blade on its disc is opened through the bore" {
  turbine
  row-build -q --solid sector solid.bpx | blend-roll -q -o sector.bpx
  core-offset --report r.json sector.bpx -o hollow.bpx
  holds r.json '.wall_error < 0.02'
  metal hollow.bpx | holds - "close($(metal sector.bpx); 1e-6)"
  [ "$(genus sector hollow.bpx)" = 0 ]
}

@test "a corner tighter than the wall is rounded" {
  turbine -v corner=1
  core-offset --wall 1.8 --report r.json solid.bpx -o hollow.bpx
  holds r.json '.wall_error < 0.02'
  metal hollow.bpx | holds - "close($(metal solid.bpx); 1e-6)"
}

@test "what does not fit is refused with the span and a value that works" {
  turbine
  refuses 1 'at [0-9]+% of the span it is [67][.0-9]* mm thick.*--wall [0-9.]+ would work' core-offset --wall 4 solid.bpx
  for wrong in '--wall 4' '--wall 1,5' '--tail-wall 4' '--tail-radius 3' '--tip-cap 40'; do
    # shellcheck disable=SC2046,SC2086 # several words each
    core-offset -q $(advice core-offset $wrong solid.bpx) solid.bpx -o hollow.bpx
  done
  refuses 1 'must be [0-9.]+ mm or more' core-offset --wall 1e-6 solid.bpx
  refuses 1 'has a core or a cavity already' core-offset hollow.bpx
  refuses 1 "no solid 'vane'" core-offset --body vane solid.bpx
  refuses 2 'wall takes a length' core-offset --wall 1,0 solid.bpx
  refuses 2 'tail-wall takes a length' core-offset --tail-wall thin solid.bpx
}

@test "a radial impeller's blade is refused as such" {
  need_corpus
  sect-read -q "$CORPUS/sections/cfturbo-impeller/test.inf" | skin-fair -q -o pump.bpx
  refuses 1 'too far from flat' core-offset pump.bpx
}
