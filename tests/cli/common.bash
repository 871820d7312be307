# What every bats file shares: start one with `load common`. $BP_BUILD is the build folder.
# shellcheck shell=bash

bats_require_minimum_version 1.5.0
set -o pipefail

SOURCE=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
BP_BUILD=${BP_BUILD:-$SOURCE}
CORPUS=${BP_SHARED:-$SOURCE/../shared}/corpus
PATH=$BP_BUILD/filters:$BP_BUILD/tests/tools:$PATH

# Each test starts in an empty folder of its own.
setup() {
  cd "$BATS_TEST_TMPDIR" || return
}

# Real blades take minutes under the sanitizers.
need_corpus() {
  [ -d "$CORPUS" ] || skip "no corpus at $CORPUS"
  [ -n "${BP_THOROUGH:-}" ] || ! is_sanitized || skip "set BP_THOROUGH to run the corpus under sanitizers"
}

# For a test that is slow under the sanitizers, where even a short run takes a tenth of a second to start and end.
plain_only() {
  [ -n "${BP_THOROUGH:-}" ] || ! is_sanitized || skip "set BP_THOROUGH to run this under sanitizers"
}

need_judge() {
  BP_JUDGE=$("$SOURCE/tests/judge/build" occ-judge) || skip "the judge cannot be built"
}

# judge FILE [--sew TOL] [--points XYZ]: what Open CASCADE finds, as JSON. Call need_judge first.
# It is slow, and every build writes the same geometry, so within one run a verdict is kept in $BP_VERDICTS.
judge() {
  local kept
  kept=${BP_VERDICTS:-$BATS_TEST_TMPDIR}/$(digest "$@").verdict
  (
    flock 9
    [ -e "$kept" ] || { "$BP_JUDGE/occ-judge" "$@" >"$kept.part" && mv "$kept.part" "$kept"; }
  ) 9>"$kept.lock" && cat "$kept"
}

# Of the arguments, and of the files among them.
digest() {
  local word
  for word in "$@"; do
    echo "$word"
    [ ! -f "$word" ] || cat "$word"
  done | sha256sum | cut -d' ' -f1
}

# holds FILE CONDITION [JQ-OPTION...]: the jq CONDITION is true of the JSON in FILE (- for standard input).
# It may use near(VALUE; TOLERANCE) and close(VALUE; FRACTION), as in '.solids[0].volume | close(1000; 1e-6)'.
holds() {
  local json
  json=$(cat -- "$1")
  jq -en "${@:3}" "def near(\$value; \$tolerance): (. - \$value | fabs) <= \$tolerance;
    def close(\$value; \$fraction): near(\$value; (\$value | fabs) * \$fraction);
    [input | $2] | length > 0 and all(. == true)" <<<"$json" >/dev/null && return
  printf 'not true: %s\nof: %.4000s\n' "$2" "$json" >&2
  return 1
}

# refuses STATUS PATTERN COMMAND...: it exits with STATUS, writes nothing to standard output, and its message
# matches the extended regular expression.
refuses() {
  local expected=$1 pattern=$2 actual=0 said=$BATS_TEST_TMPDIR/.refusal
  shift 2
  "$@" >"$said.out" 2>"$said" || actual=$?
  [ "$actual" = "$expected" ] && [ ! -s "$said.out" ] && grep -Eq -- "$pattern" "$said" && return
  printf '%s\nexited %s, wrote %s bytes and said: %s\n' "$*" "$actual" "$(wc -c <"$said.out")" "$(cat "$said")" >&2
  return 1
}

# The program in the manual page on standard input.
c_example() {
  sed -n '/^\.EX/,/^\.EE/{/^\./d; s/\\&//; s/\\e/\\/g; p}'
}

is_sanitized() {
  grep -q __asan_init "$BP_BUILD/filters/model-info"
}

# Switches what follows to a locale with a decimal comma.
use_decimal_comma() {
  localedef -i de_DE -f ISO-8859-1 "$BATS_TEST_TMPDIR/comma" || skip "localedef cannot make a German locale"
  export LOCPATH=$BATS_TEST_TMPDIR LC_ALL=comma
  [ "$(env printf %.1f 1)" = 1,0 ]
}
