# Numbered fillets on real blades. Five in a row share their blade, its lean, the blade count and the kind of solid.
# tests/tools/draw-fillets.c draws the radii and says whether there is room for them. Load sets first.
# shellcheck shell=bash

SWEPT_SETS=(rotor37-{turbogrid,nasa,cffc,geomturbo,variant} rotor67 autoblade-impeller hannover-{igv,rotor1,stator1}
  stac-{R0,S0} cfturbo-pump hecc-{impeller,diffuser,exit-vane} e3-{vane1,vane2,blade1,blade2} vki-vane)

# lot NAME LIMIT: moves $seed on, and sets NAME to a number from 0 to below LIMIT.
lot() {
  seed=$(((seed * 1103515245 + 12345) % 2147483648))
  printf -v "$1" %d $((seed / 256 % $2))
}

# limited COMMAND...: it counts as hung after 20 s of processor time, however busy the machine is.
limited() (
  ulimit -St 20
  exec timeout 900 "$@"
)

# build_row NUMBER [PERCENT]: leaves row.bpx, and prints its record. It leans by up to 30 degrees either way, and has from 60% to
# 140% of the real number of blades, or the PERCENT that is given.
build_row() {
  local set=${SWEPT_SETS[$1 % ${#SWEPT_SETS[@]}]} seed=$(($1 * 2654435761 % 2147483648)) lean share kind blades status=0
  local solids=(blade blade blade blade blade blade blade sector 'sector --rim' wheel)
  lot lean 61
  lot share 81
  lot kind ${#solids[@]}
  [ -e "$set.bpx" ] || read_set "$set" >"$set.bpx"
  blades=$(sed -nE 's/^<row .*blades="([0-9]+)".*/\1/p' "$set.bpx")
  lean=$((lean - 30)) share=${2:-$((60 + share))}
  blades=$(((blades * share + 50) / 100))
  rm -f row.bpx
  # shellcheck disable=SC2086 # a solid may come with an option
  { vary-model lean=$lean <"$set.bpx" | skin-fair -q | limited row-build -q --blades $blades --solid ${solids[kind]} \
    -o row.bpx && model-info --json --sections 2 row.bpx >row.json; } 2>said || status=$?
  printf '{"row": %d, "set": "%s", "lean": %d, "blades": %d, "solid": "%s", ' "$1" "$set" $lean $blades "${solids[kind]}"
  finish_record $status before row.json
}

# finish_record STATUS [KEY FILE]...: the status, what was said, and after a success the files.
finish_record() {
  local said
  said=$(<said)
  printf '"status": %d, "said": "%s"' "$1" "${said//[$'"\\\n']/ }"
  [ "$1" != 0 ] || while (($# > 1)); do
    printf ', "%s": %s' "$2" "$(<"$3")"
    shift 2
  done
  echo '}'
}

# roll NUMBER RADIUS EDGE-RADIUS WALL EXPECTATION: leaves filleted.bpx, and prints its record. The judge, if there is
# one, sees every 41st, as IGES or STEP; but of a wheel, which would take it minutes, only the fluid.
roll() {
  local status=0 sound=true files=(report report.json after after.json) formats=(iges step)
  rm -f filleted.bpx
  limited blend-roll -q --radius "$2" --edge-radius "$3" --at "$4" --report report.json row.bpx -o filleted.bpx \
    2>said || status=$?
  [ $status != 0 ] || model-info --json --check --sections 2 filleted.bpx >after.json 2>said || sound=false files=()
  if [[ $status == 0 && $sound == true && -n ${BP_JUDGE:-} ]] && (($1 % 41 == 0)); then
    local format=${formats[$1 % 2]} only=()
    grep -q '<body name="wheel"' filleted.bpx && only=(--body fluid)
    "$format-write" -q "${only[@]}" filleted.bpx -o "filleted.$format"
    "$BP_JUDGE/occ-judge" "filleted.$format" >judged.json || echo '{}' >judged.json
    files+=(judged judged.json)
  fi
  printf '{"case": %d, "radius": %s, "edge_radius": %s, "at": "%s", "expected": %s, "sound": %s, ' "$@" $sound
  finish_record $status "${files[@]}"
}

# sweep FIRST LAST: the records of those fillets, each row's before its own.
sweep() {
  local row number radius edge_radius wall expected
  for ((row = $1 / 5; row <= $2 / 5; row++)); do
    build_row $row
    # Thick blades, or a splitter that stays where it was, may leave no passage when there are more of them.
    ! grep -q 'leave no passage' said || build_row $row 100
    [ -e row.bpx ] || continue
    while read -r number radius edge_radius wall expected; do
      ((number < $1 || number > $2)) || roll "$number" "$radius" "$edge_radius" "$wall" "$expected"
    done < <(draw-fillets $((row * 5)) 5 <row.bpx)
  done
}
