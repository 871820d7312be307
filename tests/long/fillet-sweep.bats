# A thousand fillets on real blades. BP_FILLETS=417 or BP_FILLETS=400-499 runs only those; with bats's
# --no-tempdir-cleanup the last one's row.bpx and filleted.bpx are kept.
load ../cli/common
load sets
load fillet-sweep

@test "no fillet crashes, hangs or is wrong, and 99% of those that can fit are made" {
  need_corpus
  need_judge
  numbers=${BP_FILLETS:-0-999}
  sweep "${numbers%-*}" "${numbers#*-}" >records.json
  jq -n -f "$SOURCE/tests/long/fillet-sweep.jq" records.json >counts.json
  jq -r '.failures[], (del(.failures) | to_entries[] | "\(.key): \(.value)") | "# \(.)"' counts.json >&3
  holds counts.json ".fillets == $((${numbers#*-} - ${numbers%-*} + 1)), (.outcomes | del(.made, .refused)) == {},
    .can_fit.made >= 0.99 * .can_fit.drawn"
}
