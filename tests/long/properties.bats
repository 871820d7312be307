# As tests/cli/properties.bats, with real parts. BP_SEEDS, such as "7 8 9", replaces the seeds.
load ../cli/common
load ../cli/properties
load sets

SEEDS=${BP_SEEDS:-0 1 2}
MOVES=(moved scaled scrambled)
FILES=(iges trimmed step)

# alike ARGUMENT...: as unchanged, but it goes on after a difference; end the test with all_alike.
alike() { unchanged "$@" || echo "$1" >>differed; }
all_alike() { [ ! -e differed ]; }

@test "generated soups" {
  for shape in 'kind=conforming wall=cone blades=9 splitter=0.6 skins=4' 'kind=poking wall=cylinder tip_gap=1 skins=1' \
    'kind=wheel wall=cone blades=7 trailing=sharp lean=10' 'kind=standing wall=cylinder blades=60 ahead=2'; do
    # shellcheck disable=SC2086 # several settings
    make-shape $shape >"$shape.bpx"
    alike "$shape.bpx" 'topo-orient -q | blend-roll --radius 3@' "$SEEDS" "${MOVES[@]}" "${FILES[@]}"
  done
  all_alike
}

@test "CAD files" {
  need_corpus
  for part in cad/tblade3-rotor-wedge.iges:1 passages/francis-standing.igs:15 passages/francis-conforming.igs:15; do
    name=$(basename "${part%:*}").bpx
    iges-read -q "$CORPUS/${part%:*}" -o "$name"
    WITHIN=1e-5 alike "$name" "topo-orient -q | blend-roll --radius ${part#*:}@" "$SEEDS" "${MOVES[@]}" "${FILES[@]}"
  done
  step-read -q "$CORPUS/cad/fusion-flat-vane-impeller.step" -o impeller.bpx
  WITHIN=1e-5 alike impeller.bpx 'topo-orient -q | blend-roll --radius 1@' "$SEEDS" "${MOVES[@]}" "${FILES[@]}"
  all_alike
}

@test "rows" {
  need_corpus
  for part in rotor37-turbogrid:2 hannover-stator1:1 hecc-impeller:1.5 cfturbo-pump:3 e3-blade1:2; do
    set=${part%:*} fillet="blend-roll --radius ${part#*:}@"
    read_set "$set" >"$set-sections.bpx"
    skin-fair -q "$set-sections.bpx" -o "$set-blade.bpx"
    row-build -q "$set-blade.bpx" -o "$set-row.bpx"
    WITHIN=1e-5 alike "$set-sections.bpx" "skin-fair -q | row-build -q | $fillet" "$SEEDS" moved scaled
    WITHIN=1e-5 alike "$set-blade.bpx" "row-build -q --solid sector --disc-depth 10@ | $fillet" "$SEEDS" scrambled
    WITHIN=1e-5 alike "$set-row.bpx" "topo-orient -q | $fillet" "$SEEDS" scrambled "${FILES[@]}"
  done
  all_alike
}

@test "cooled blades" {
  need_corpus
  for part in e3-blade1:2.5 e3-vane2:3.7; do
    set=${part%:*}
    # A CAD file leaves the walls behind, from which the tip cap and the slots' span are counted.
    # Default lengths are rounded in millimetres, so all are given.
    read_set "$set" | skin-fair -q | step-write | step-read -o "$set.bpx"
    WITHIN=1e-4 alike "$set.bpx" "core-offset -q --wall 0.8@ --tail-radius 0.32@ --tip-cap 1.5@ |
      te-slot -q --count 5 --land 3@ --cutback ${part#*:}@" "$SEEDS" "${MOVES[@]}" "${FILES[@]}"
  done
  all_alike
}
