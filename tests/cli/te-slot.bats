# te-slot, alone and in a pipeline.
load common
load cooling

hollow() {
  turbine "$@"
  core-offset -q solid.bpx -o hollow.bpx
}

setup() {
  plain_only # the unit tests run this code under the sanitizers
  cd "$BATS_TEST_TMPDIR" || return
}

@test "every slot goes through, tangent to the cavity, and the judge agrees" {
  ! is_sanitized || skip
  need_judge
  hollow
  te-slot --count 2 hollow.bpx -o cooled.bpx
  step-write cooled.bpx -o cooled.stp
  judge cooled.stp | holds - ".valid, .free_edges == 0, [.solids[].shells] == [1, 1], .smooth_worst_degrees < 0.1,
    ([.solids[].volume] | add | close($(metal solid.bpx); 1e-6))"
}

@test "the genus is the count, whatever the trailing edge" {
  for case in '20 edge=0.5' '1 edge=0' '4 cut=1'; do
    hollow -v "${case#* }"
    te-slot --count "${case% *}" hollow.bpx -o cooled.bpx
    [ "$(genus blade cooled.bpx)" = "${case% *}" ]
    [ "$(genus core cooled.bpx)" = 0 ]
    metal cooled.bpx | holds - "close($(metal solid.bpx); 1e-6)"
  done
}

@test "the report describes the slots that were asked for" {
  hollow
  te-slot --count 4 --land 2 --cutback 3 --span 0.2:0.8 --report r.json hollow.bpx >/dev/null
  # shellcheck disable=SC2016 # jq's variables
  holds r.json '(.slots | length == 4), .slots[0].from == 0.2, (.slots[3].to | near(0.8; 1e-9)),
    (.slots[] | .height | close((0.6 * 32 - 3 * 2) / 4; 0.02)),
    (.slots[] | (.throat * .height) as $area | (.throat_area | close($area; 0.05)), .exit_area >= .throat_area),
    .narrowest_throat == ([.slots[].throat] | min), .thinnest_wall > 0.1, .thinnest_wall < 0.6, (.thinnest_at | length == 3),
    .worst_angle_degrees < 0.02, .plain_loft_angle_degrees > 0, .bridge_energy_after < .bridge_energy_before'
}

@test "a seed gives the same bytes on any number of threads" {
  hollow
  te-slot -q --seed 0 --threads 1 --report one.json hollow.bpx -o one.bpx
  te-slot -q --seed 0 --threads 3 hollow.bpx | cmp - one.bpx
  te-slot -q --seed 99 --report other.json hollow.bpx >/dev/null
  holds other.json ".bridge_energy_after | close($(jq .bridge_energy_after one.json); 1e-6)"
}

@test "a cooled blade goes on through row-build and blend-roll, fed from below" {
  hollow
  te-slot -q --count 3 hollow.bpx -o cooled.bpx
  for solid in sector blade; do
    row-build -q --solid "$solid" --tip-gap 0.3 solid.bpx | blend-roll -q -o plain.bpx
    row-build -q --solid "$solid" --tip-gap 0.3 cooled.bpx | blend-roll -q -o row.bpx
    metal row.bpx | holds - "close($(metal plain.bpx); 1e-6)"
    # Were it closed below, the slots would make one hole fewer.
    [ "$(genus "$solid" row.bpx)" = 3 ]
  done
  refuses 1 'opens its cavity near .* thicker --tip-cap' row-build --tip-gap 3 cooled.bpx
  refuses 1 'nothing can feed the cavity' row-build --solid sector --disc-depth 300 cooled.bpx
}

@test "every blade of a wheel is cooled" {
  hollow
  te-slot -q --count 2 hollow.bpx | row-build -q --solid wheel --blades 3 -o wheel.bpx
  # One hole is the bore.
  [ "$(genus wheel wheel.bpx)" = 7 ]
}

@test "a slot too long for the camber ends on the pressure side, and says so" {
  turbine
  core-offset -q --wall 1.6 solid.bpx | te-slot --count 2 --report r.json -o cooled.bpx 2>notes
  grep -q 'ahead of it; a thinner --tail-wall' notes
  holds r.json '.ends_ahead > 2'
  [ "$(genus blade cooled.bpx)" = 2 ]
}

@test "slots that do not fit or would break through are refused with the span and a value that works" {
  hollow
  refuses 1 'at [0-9]+% of the span a slot would break through the suction side; --turn' te-slot --turn 0 hollow.bpx
  refuses 1 'do not fit in the [0-9.]+ mm from [0-9]+% to [0-9]+% of the span' te-slot --count 20 --land 5 hollow.bpx
  refuses 1 'at [0-9]+% of the span a slot is shorter than the cutback' te-slot --cutback 50 hollow.bpx
  for wrong in '--turn 0' '--count 1000' '--land 1e-4' '--cutback 50' '--cutback 0.01' '--span 0:1'; do
    # shellcheck disable=SC2046,SC2086 # several words each
    te-slot -q $(advice te-slot $wrong hollow.bpx) hollow.bpx -o cooled.bpx
  done
  refuses 1 'has slots already' te-slot cooled.bpx
  refuses 1 'core-offset makes them' te-slot solid.bpx
  refuses 2 'span takes two rising numbers' te-slot --span 0.9:0.1 hollow.bpx
  refuses 2 'seed takes a whole number' te-slot --seed 1.5 hollow.bpx
  refuses 2 'turn takes from 0' te-slot --turn 100 hollow.bpx
}

@test "model-plot cuts a cooled blade open through a slot" {
  hollow
  te-slot -q --count 3 --report slots.json hollow.bpx -o cooled.bpx
  model-plot --size 400x300 --report cut.json cooled.bpx -o cut.png
  # shellcheck disable=SC2016 # jq's variables
  holds cut.json '.bodies == ["blade"], (.cut as $cut | $made[0].slots[1] | .from < $cut and $cut < .to)' --slurpfile made slots.json
  model-plot --size 400x300 --cut 1 --report whole.json cooled.bpx -o whole.png
  holds whole.json 'has("cut") | not'
  run -1 cmp -s cut.png whole.png
  refuses 2 'cut takes a part of the span' model-plot --cut 0 cooled.bpx
}
