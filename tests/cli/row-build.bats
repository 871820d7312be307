# row-build, alone and in a pipeline.
load common

# row BLADES WRAP BOW THICKNESS: a blade from radius 45 to 85 and 0 to 40 along z. Its camber turns by WRAP degrees about
# the axis and bows by BOW more. The hub has a round nose, and the shroud is a cylinder.
row() {
  awk -v wrap="$2" -v bow="$3" -v thick="$4" 'BEGIN { pi = atan2(0, -1)
    for (r = 45; r <= 85; r += 10) {
      for (i = 0; i < 120; i++) {
        s = (1 - cos(pi * i / 60)) / 2
        a = (wrap * s + 4 * bow * s * (1 - s) + thick / 2 * sin(pi * i / 60)) * pi / 180
        printf "%.9f %.9f %.9f\n", r * cos(a), r * sin(a), 40 * s
      }
      print ""
    }
    for (i = 0; i <= 30; i++) print 50 * sin(pi * i / 60), 0, -10 - 30 * cos(pi * i / 60) >"hub.txt"
    for (z = -8; z <= 60; z += 2) print 50, 0, z >"hub.txt"
    print "80 0 -40\n80 0 60" >"shroud.txt" }' >sections.txt
  sect-read --units mm --axis z --blades "$1" --hub hub.txt --shroud shroud.txt sections.txt | skin-fair --quiet -o blade.bpx
}

# The wheel and all its passages fill the shroud.
fills_shroud() {
  model-info --json --check "$1" |
    holds - ".bodies[0].volume + $2 * .bodies[1].volume | close(3.14159265359 * 6400 * 100; 2e-6)"
}

setup() {
  plain_only # the unit tests run this code under the sanitizers
  cd "$BATS_TEST_TMPDIR" || return
}

@test "passages of 6 and 7 blades, with a spinner, are valid to the judge" {
  need_judge
  row 6 50 5 4
  row-build blade.bpx | iges-write -o six.igs
  judge six.igs | holds - '.valid and (.solids | length) == 2 and .free_edges == 0'
  row-build --blades 7 --solid wheel blade.bpx | iges-write -o seven.igs
  judge seven.igs |
    holds - '.valid and ([.solids[].volume] | max + 7 * min | close(3.14159265359 * 6400 * 100; 1e-5))'
}

@test "the periodic faces pass between bowed blades at a close pitch" {
  row 40 15 -25 6
  row-build --solid wheel --report report.json -o wheel.bpx blade.bpx
  holds report.json '.periodic_clearance_degrees | near(1.5; 0.1)'
  fills_shroud wheel.bpx 40
  refuses 1 '70 blades leave no passage near' row-build --blades 70 blade.bpx
}

@test "an inducer's passage may wrap more than once round" {
  for shape in '2 230 0 30' '3 360 0 10' '3 500 10 30'; do
    read -ra shape <<<"$shape"
    row "${shape[@]}"
    row-build --solid wheel -o wheel.bpx blade.bpx
    fills_shroud wheel.bpx "${shape[0]}"
  done
  row-build --tip-gap 1 blade.bpx | blend-roll --radius 0.5 | iges-write -o inducer.igs
  need_judge
  judge inducer.igs | holds - '.valid and (.solids | length) == 2'
}

@test "a row takes a fillet, and its bytes do not depend on the threads" {
  row 12 30 5 4
  row-build --tip-gap 0.02in --threads 1 -o one.bpx blade.bpx
  row-build --tip-gap 0.508 --threads 3 blade.bpx | cmp - one.bpx
  model-info --json one.bpx >sharp.json
  blend-roll --radius 1 one.bpx | model-info --json --check |
    holds - "[.bodies[].volume] | add | close($(jq '[.bodies[].volume] | add' sharp.json); 1e-5)"
}

@test "a wheel's copied fillets are its sector's, at both walls and when they overlap" {
  row 30 12 2 4
  for case in '1 hub' '1.5 both' '4 hub'; do
    for solid in sector wheel; do
      row-build --solid $solid --rim blade.bpx | blend-roll --radius "${case% *}" --at "${case#* }" --report $solid.report |
        model-info --json --check >$solid.json
    done
    holds wheel.json ".bodies[0].volume / 30 | close($(jq '.bodies[0].volume' sector.json); 1e-6)"
    holds wheel.report ".added_volume / 30 | close($(jq .added_volume sector.report); 1e-4)"
    holds wheel.report "(.fillets | length) == 31 * $(jq '.fillets | length / 2' sector.report)"
  done
}

@test "a blade from IGES takes its walls from files" {
  row 12 30 5 4
  row-build blade.bpx | model-info --json >direct.json
  iges-write blade.bpx | iges-read | topo-orient --quiet -o imported.bpx
  refuses 1 'no hub line; give --hub' row-build imported.bpx
  row-build --hub hub.txt --shroud shroud.txt --units mm --axis z --blades 12 imported.bpx | model-info --json |
    holds - ".bodies[1].volume | close($(jq '.bodies[1].volume' direct.json); 1e-6)"
}

@test "options that contradict each other are bad usage" {
  row 12 30 5 4
  refuses 2 'needs --solid' row-build --rim blade.bpx
  refuses 2 'no tip gap' row-build --solid wheel --rim --tip-gap 1 blade.bpx
  refuses 2 'tip-gap takes' row-build --tip-gap -1 blade.bpx
  refuses 2 'tip-gap takes' row-build --tip-gap 0,1 blade.bpx
  refuses 2 'from 2' row-build --blades 1 blade.bpx
}

@test "real rows make a passage, a sector and a wheel" {
  need_corpus
  for set in rotor37-turbogrid/BladeGen.inf:36 cfturbo-impeller/test.inf:6; do
    sect-read --quiet "$CORPUS/sections/${set%:*}" | skin-fair --quiet -o blade.bpx
    row-build --quiet --solid sector --rim blade.bpx | model-info --json >sector.json
    row-build --quiet --solid wheel --rim blade.bpx | model-info --json |
      holds - ".bodies[0].volume / ${set#*:} | close($(jq '.bodies[0].volume' sector.json); 1e-6)"
  done
}

@test "section curves and walls from IGES give the row that their points give" {
  need_corpus
  local iges=$CORPUS/sections/e3-hpt-iges
  sect-read -q "$CORPUS/sections/e3-hpt-derived/blade1.inf" | skin-fair -q | row-build -q | model-info --json >points.json
  iges-read -q "$iges/hpt_stator1.igs" | skin-fair -q -o blade.bpx
  row-build -q --hub "$iges/hub.igs" --shroud "$iges/case.igs" --axis x --blades 76 blade.bpx | blend-roll --radius 1 |
    model-info --json --check |
    holds - "[.bodies[].volume] | add | close($(jq '[.bodies[].volume] | add' points.json); 1e-4)"
  refuses 1 'missing.igs' row-build --hub missing.igs --axis x blade.bpx
}
