# Changes to a model that must change nothing of what the steps make of it. Load it after common.
# shellcheck shell=bash

# vary CHANGE SEED: standard input, changed. The seed chooses the direction, the unit and the order.
vary() {
  local units=(in m um cm ft mm mil) distances=(6000 100000 0)
  local unit=${units[$2 % ${#units[@]}]}
  case $1 in
  moved) vary-model turn="$2" shift="${distances[$2 % ${#distances[@]}]}" ;;
  scaled) vary-model scale="$(millimetres_in "$(scale_unit "$2")")" ;;
  scrambled) vary-model scramble="$2" ;;
  iges) iges-write -q --units "$unit" | iges-read -q ;;
  trimmed) iges-write -q --units "$unit" --form trimmed | iges-read -q | topo-orient -q ;;
  step) step-write -q --units "$unit" | step-read -q ;;
  esac
}

scale_unit() {
  local units=(um m in)
  echo "${units[$1 % ${#units[@]}]}"
}

millimetres_in() {
  case $1 in um) echo 0.001 ;; m) echo 1000 ;; in) echo 25.4 ;; mm) echo 1 ;; esac
}

# outcome STEPS UNIT: what the pipeline makes of standard input, as JSON. Each @ in it stands for the unit.
outcome() {
  local status=0
  bash -o pipefail -c "${1//@/$2}" 2>said.txt >made.bpx || status=$?
  if [ $status = 0 ]; then
    model-info --json --check --faces --sections 2 made.bpx 2>said.txt || echo '{"status": "unsound"}'
  else
    echo "{\"status\": $status}"
  fi
}

# unchanged MODEL STEPS SEEDS CHANGE...: with each of the SEEDS and each CHANGE made first, the pipeline ends as it does
# without: in the same refusal, or with the same bodies, of the same volumes, and the same area in each role.
# $EXPECTED is its exit status, by default 0, and $WITHIN the relative error, by default 1e-6.
unchanged() {
  local model=$1 steps=$2 seed change unit differences failed=0
  outcome "$steps" mm <"$model" >plain.json
  holds plain.json "(.status // 0) == ${EXPECTED:-0}" || { cat said.txt && return 1; }
  for seed in $3; do
    for change in "${@:4}"; do
      unit=mm
      [ "$change" != scaled ] || unit=$(scale_unit "$seed")
      vary "$change" "$seed" <"$model" >varied.bpx || return
      outcome "$steps" "$unit" <varied.bpx >varied.json
      differences=$(jq -rn --argjson scale "$(millimetres_in "$unit")" --argjson within "${WITHIN:-1e-6}" \
        -f "$SOURCE/tests/cli/properties.jq" plain.json varied.json) || return
      [ -z "$differences" ] || { echo "$model $change $seed: $steps: ${differences//$'\n'/; } $(<said.txt)" && failed=1; }
    done
  done
  return $failed
}
