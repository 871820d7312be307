# Runs every example of the README and the manual: a page's in order, in one folder that tests/data/stock has filled.
#
# An example is an indented block of the README, or a block between .EX and .EE. Tables, synopses and fragments go
# between .nf and .fi. A comment on the line before .EX marks one that is not simply run:
#   .\" file NAME: COMMAND   it is saved as NAME, and the COMMAND, if there is one, must succeed
#   .\" server               it must print its address, and is then stopped
#   .\" not run: REASON      before .TH, this holds for the whole page
# The example in section 3 is C, which install.bats builds.
# $BP_PAGES, an extended regular expression, chooses among the pages by name.
# shellcheck disable=SC2016 # awk's variables

load common

export BROWSER=true # so that blade-studio opens none

# examples PAGE: saves each example as .example-LINE, and prints its line and its mark.
examples() {
  if [[ $1 == */README ]]; then
    awk '/^    / { if (!start) print start = NR, /^ *(contrib\/quickstart|autoreconf)/ ? "not run: the build" : ""
                   print substr($0, 5) >(".example-" start); next }
         { start = 0 }' "$1"
  else
    sed -E 's/\\-/-/g; s/\\&|\\f[BIRP]//g; s/\\\(aq/'\''/g; s/\\\(dq/"/g; s/\\\(ha/^/g; s/\\\(ti/~/g; s/\\e/\\/g' "$1" |
      awk '/^\.TH/ { whole = mark ~ /^not run: ./ ? mark : "" }
           /^\.EE/ { start = 0 }
           start { print >(".example-" start) }
           /^\.EX/ { print start = NR, whole ? whole : mark }
           { mark = /^\.\\" (file |server$|not run: .)/ ? substr($0, 5) : "" }'
  fi
}

perform() { timeout 120 bash -e -o pipefail "$@" </dev/null >/dev/null; }

# timeout hands the signal on to all that the example started.
serve() {
  rm -f .said && mkfifo .said
  timeout 60 bash -e -o pipefail "$1" </dev/null >.said 2>&1 3>&- &
  sed '/http:\/\//q' <.said >.heard
  kill $! || true
  wait $! || true
  cat .heard >&2
  grep -q http:// .heard
}

# try FILE MARK
try() {
  case $2 in
  'not run: '*) ;;
  server) serve "$1" ;;
  'file '*': '*) [[ $2 =~ ^file\ ([^:]+):(.*) ]] && cp "$1" "${BASH_REMATCH[1]}" && perform -c "${BASH_REMATCH[2]}" ;;
  'file '*) cp "$1" "${2#file }" ;;
  *) perform "$1" ;;
  esac
}

# try_page PAGE: stops at the first example that fails, and says which.
try_page() (
  cp -R stock "${1##*/}" && cd "${1##*/}" && examples "$1" >.examples || return
  while read -r line mark; do
    try ".example-$line" "$mark" 2>.messages && continue
    printf '%s:%s: this example fails:\n%s\n' "${1#"$SOURCE"/}" "$line" "$(cat ".example-$line" .messages)"
    return 1
  done <.examples
)

@test "every example in the README and the manual runs" {
  ! is_sanitized || skip
  command -v ccx >/dev/null || skip "no CalculiX"
  mkdir stock bin
  ln -s "$(type -P true)" bin/xdg-open
  PATH=$PWD/bin:$PATH
  (cd stock && "$SOURCE/tests/data/stock")
  local page failed=0
  for page in "$SOURCE/README" "$SOURCE"/man/*.[157]; do
    [[ ${page##*/} =~ ${BP_PAGES:-.} ]] || continue
    try_page "$page" || failed=1
  done
  [ "$failed" = 0 ]
}

@test "an example fails at any of its commands, and so does a file that its program refuses" {
  mkdir stock pages
  printf '%s\n' .EX 'echo \(aqa\-b\(aq \e' '  >x' .EE '.\" not run: it is false' .EX false .EE \
    '.\" file y: cmp x y' .EX a-b .EE '.\" server' .EX 'echo http://localhost; sleep 50' .EE >pages/good.1
  try_page "$PWD/pages/good.1"
  printf '%s\n' .EX true .EE .EX 'false | true' true .EE >pages/pipe.1
  printf '%s\n' '.\" file x: model-info x' .EX '<bladepipe-model>' .EE >pages/file.1
  printf '%s\n' '.\" server' .EX 'echo no address' .EE >pages/server.1
  for fault in pipe.1:4 file.1:2 server.1:2; do
    run -1 try_page "$PWD/pages/${fault%:*}"
    [[ $output == *"$fault: this example fails"* ]]
  done
}

@test "every program has an example, and no command stands where it would not be run" {
  local programs
  programs=$(cd "$SOURCE/man" && basename -s .1 ./*.1 | paste -sd'|')
  run grep -L '^\.EX' "$SOURCE"/man/*.1
  [ -z "$output" ]
  awk -v command="^ *($programs) .*(-o |[|])" '{ gsub(/\\-/, "-") } /^\.SH/ { section = $2 } /^\.(nf|fi)/ { inside = /nf/ }
    inside && section != "SYNOPSIS" && $0 ~ command { print FILENAME ":" FNR ": put this between .EX and .EE"; found = 1 }
    END { exit found }' "$SOURCE"/man/*.[157]
}
