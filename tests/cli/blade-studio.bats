# blade-studio's command line, guards and files, through HTTP. Each test talks only to the server that it started.
load common

setup() {
  mkdir "$BATS_TEST_TMPDIR/work"
  cd "$BATS_TEST_TMPDIR/work" || return
  cat "$SOURCE/contrib/examples/fan/fan.xml" >fan.xml
  REPLY_FILE=$BATS_TEST_TMPDIR/reply SAID=$BATS_TEST_TMPDIR/said STUDIO=blade-studio
}

teardown() {
  [ -z "${SERVER:-}" ] || stop
}

# start ARGUMENT...: sets SERVER, URL and PORT.
start() {
  local pipe=$BATS_TEST_TMPDIR/address
  rm -f "$pipe" && mkfifo "$pipe"
  "$STUDIO" "$@" <&0 >"$pipe" 2>"$SAID" 3>&- &
  SERVER=$!
  read -r URL <"$pipe"
  [[ $URL =~ ^http://127\.0\.0\.1:([0-9]+)/[0-9a-f]{32}/$ ]]
  PORT=${BASH_REMATCH[1]}
}

# stop [SIGNAL]: it must exit 0.
stop() {
  local server=$SERVER
  SERVER=
  kill "-${1:-TERM}" "$server"
  wait "$server"
}

# answers STATUS URL [CURL-OPTION...]: the body goes to $REPLY_FILE.
answers() {
  local status
  status=$(curl -qs --noproxy '*' --path-as-is -g -m 120 -o "$REPLY_FILE" -w '%{http_code}' "${@:3}" "$2") || true
  [[ $status =~ ^$1$ ]] && return
  printf '%s gave %s: %.300s\n' "$2" "$status" "$(cat "$REPLY_FILE")" >&2
  return 1
}

get() { answers 200 "$URL$1" "${@:2}"; }
post() { answers 200 "$URL$1" -X POST "${@:2}"; }
set_value() { post "edit?kind=set&name=$1&value=$2"; }

# denied STATUS PATTERN ROUTE [CURL-OPTION...]
denied() {
  answers "$1" "$URL$3" -X POST "${@:4}"
  jq -r .fault "$REPLY_FILE" | tee /dev/stderr | grep -Eq -- "$2"
}

@test "bad usage exits 2, and bad input 1, before anything listens" {
  [[ $(blade-studio --help) == 'Usage: blade-studio [options] [INPUT]'*--port*--no-open* ]]
  [[ $(blade-studio --version) =~ ^blade-studio\ \(bladepipe\)\ [0-9.]+$ ]]
  for port in -1 65536 http 80x; do refuses 2 "port takes a whole number.*'$port'" blade-studio --port "$port" fan.xml; done
  refuses 2 'unknown option --host' blade-studio --host all fan.xml
  refuses 2 'one design or one model' blade-studio fan.xml fan.xml
  refuses 1 'cannot read missing.xml' blade-studio missing.xml
  sed 's/chord="72"/chord="900"/' fan.xml >long.xml
  refuses 1 "long.xml:8: section 'hub' is longer" blade-studio long.xml
  refuses 1 'needs a file to be saved in' blade-studio <fan.xml
  BLADEPIPE_THREE=$PWD refuses 1 'three.js is missing.*libjs-three' blade-studio fan.xml
}

@test "it listens on loopback alone, and wants its token, host and origin" {
  start --no-open fan.xml
  [ "$(awk -v port="$(printf ':%04X' "$PORT")" '$4 == "0A" && index($2, port) { print $2 }' /proc/net/tcp*)" = \
    "$(printf '0100007F:%04X' "$PORT")" ]
  refuses 1 "cannot listen on 127.0.0.1:$PORT.*--port 0" blade-studio --no-open --port "$PORT" fan.xml
  root=http://127.0.0.1:$PORT
  for wrong in "$root/" "$root/state" "${URL%/}" "${URL%?/}/state" "${URL%?/}g/state" "${URL%/}0/state"; do
    answers 403 "$wrong"
  done
  for host in "example.test:$PORT" 127.0.0.1 "127.0.0.1:1$PORT" "localhost.example.test:$PORT" ''; do
    answers '40[03]' "${URL}state" -H "Host:${host:+ $host}"
  done
  for origin in null http://example.test "https://127.0.0.1:$PORT" "$root.example.test" http://127.0.0.1:1; do
    answers 403 "${URL}edit?kind=set&name=row.blades&value=3" -X POST -H "Origin: $origin"
  done
  answers 405 "${URL}edit?kind=set&name=row.blades&value=3"
  answers 405 "${URL}main.js" -X PUT
  get state -H "Host: localhost:$PORT" -H "Origin: http://localhost:$PORT" -D headers
  holds "$REPLY_FILE" '.scene.blades == 9 and .design.canUndo == false'
  grep -q "^Content-Security-Policy: default-src 'none'; script-src 'self';" headers
  first=$URL
  stop INT
  start --no-open --port "$PORT" fan.xml
  [ "$URL" != "$first" ]
  answers 403 "$first"
}

@test "oversized and senseless requests are refused, and change nothing" {
  start --no-open fan.xml
  { cat fan.xml && head -c $((1 << 20)) /dev/zero | tr '\0' ' '; } >../large.xml
  answers 413 "${URL}open" --data-binary @../large.xml
  answers 413 "${URL}open" --data-binary @../large.xml -H 'Transfer-Encoding: chunked'
  long=$(printf '%60000s' '' | tr ' ' x)
  answers '4[13][14]' "${URL}state?$long"
  answers '4[13][13]' "${URL}state" -H "X-Long: $long"
  for place in x=nan\&y=1 x=1e99\&y=1 x=1 x=1,5\&y=1; do
    denied 400 'not a number' "edit?kind=move&diagram=section&name=end&$place"
  done
  denied 400 "no point 'hub-9'" 'edit?kind=move&diagram=meridional&name=hub-9&x=1&y=1'
  denied 400 "no kind 'x'" 'edit?kind=x'
  denied 400 'one of: interpolated' 'edit?kind=set&name=camber.form&value=spiral'
  denied 422 'must lie downstream' 'edit?kind=move&diagram=section&name=end&x=-1&y=1'
  denied 422 'needs two or more points' 'edit?kind=remove-point&diagram=meridional&name=hub-1'
  denied 422 'the decimal mark is a point' 'edit?kind=set&name=camber.inlet&value=48,5'
  denied 422 'nothing to undo' undo
  denied 422 '^empty.xml' 'open?name=empty.xml'
  get design
  cmp "$REPLY_FILE" fan.xml
}

@test "it serves its own page from wherever it is put, and no other file" {
  mkdir ../elsewhere
  STUDIO=$BATS_TEST_TMPDIR/elsewhere/blade-studio
  cp "$(command -v blade-studio)" "$STUDIO"
  start --no-open fan.xml
  files=("$SOURCE"/filters/studio/page/*)
  curl -qsf --noproxy '*' -m 120 "${files[@]/#*\//$URL}" | cmp - <(cat "${files[@]}")
  get three/build/three.module.js
  grep -q 'var REVISION' "$REPLY_FILE"
  for path in fan.xml ../fan.xml %2e%2e/work/fan.xml "$PWD/fan.xml" three/../main.js three/three.js; do
    answers 404 "$URL$path"
  done
}

@test "it reads and writes nothing but the design and its exports" {
  echo kept >../outside
  mkfifo ../unread.igs # a reader would hang on it
  ln -s ../outside fan-blade.stp
  start --no-open fan.xml
  sed 's|<hub points="[^"]*"|<hub iges="../unread.igs"|' fan.xml >../naming.xml
  denied 422 'opens no new files' 'open?name=naming.xml' --data-binary @../naming.xml
  denied 400 "no value 'stack.iges'" 'edit?kind=set&name=stack.iges&value=../unread.igs'
  denied 400 'an export is' 'export?part=../outside&format=step'
  denied 422 'fan-blade.stp is a link' 'export?part=blade&format=step&overwrite=true'
  post 'open?name=../outside' --data-binary "@$SOURCE/contrib/examples/francis/francis.xml"
  post save
  cmp fan.xml "$SOURCE/contrib/examples/francis/francis.xml"
  [ "$(cat ../outside)" = kept ]
  [ "$(ls -A)" = $'fan-blade.stp\nfan.xml' ]
}

@test "a drag is one step of undo, and a save changes only its number" {
  chmod 640 fan.xml
  cp fan.xml ../before.xml
  ln fan.xml ../old-inode
  start --no-open fan.xml
  for y in 0.11 0.12; do post "edit?kind=move&diagram=thickness&name=max&x=0.35&y=$y&gesture=one"; done
  denied 422 '^max is 0.01, which is less' 'edit?kind=move&diagram=thickness&name=max&x=0.35&y=0.01&gesture=one'
  post undo
  holds "$REPLY_FILE" '.design | .canUndo == false and .canRedo and .unsaved == false'
  post redo
  post save
  sed 's/max="0.1"/max="0.12"/' ../before.xml | cmp - fan.xml
  cmp ../old-inode ../before.xml
  [ "$(stat -c %a fan.xml)" = 640 ]

  echo '<!-- theirs -->' >>fan.xml
  set_value row.blades 7
  get watch
  holds "$REPLY_FILE" .overtaken
  denied 409 'changed by another program' save
  grep -q theirs fan.xml
  post 'save?overwrite=true'
  grep -q 'blades="7"' fan.xml
  set_value row.blades 8
  stop
  [ "$(cat "$SAID")" = 'blade-studio: the last changes to fan.xml were not saved' ]
}

@test "exports are what the pipeline writes, and the throat what model-info measures" {
  export SOURCE_DATE_EPOCH=0
  echo mine >fan-blade.igs
  start --no-open fan.xml
  set_value camber.inlet 50
  throat=$(jq -r '.design.diagrams.section.caption | split(" ")[1]' "$REPLY_FILE")
  denied 409 'fan-blade.igs exists already' 'export?part=blade&format=iges'
  post 'export?part=blade&format=iges&overwrite=true'
  ! is_sanitized || return 0
  blade-stack fan.xml --set hub.camber.inlet=50 -o ../sections.bpx
  model-info --json ../sections.bpx | holds - "[.. | .throat? // empty][0] | close($throat; 1e-3)"
  skin-fair -q ../sections.bpx | tee ../blade.bpx | iges-write -q | cmp - fan-blade.igs
  post 'export?part=sector&format=step&fillet=3'
  row-build -q --solid sector ../blade.bpx | blend-roll -q --radius 3 | step-write -q --body sector | cmp - fan-sector.stp
}

@test "a BladeGen file is saved as a design beside it" {
  ! is_sanitized || skip "the plain build covers it"
  blade-stack fan.xml | sect-write -q -o ../rotor.rtzt
  cp ../rotor.rtzt .
  start --no-open rotor.rtzt
  set_value camber.inlet 51
  post save
  cmp rotor.rtzt ../rotor.rtzt
  blade-stack rotor.xml --report - -o /dev/null | holds - '.sections[0].inlet | near(51; 1e-6)'
}

@test "a model from a pipe is shown, and cannot be edited" {
  make-shape --iges kind=standing | iges-read -q | topo-orient -q -o ../passage.bpx
  start --no-open < <(cat ../passage.bpx)
  get 'state?show=gauss'
  holds "$REPLY_FILE" '[.scene.bodies[] | [.name, .freeEdgeCount]] | sort == [["blade", 0], ["fluid", 0]]'
  holds "$REPLY_FILE" '[.scene.bodies[].parts[].role] | contains(["pressure", "inlet", "periodic-1"])'
  holds "$REPLY_FILE" '.model.history[0] == "iges-read" and .scene.scale.unit == "1/mm²"'
  answers 400 "${URL}state?show=density"
  denied 422 'can only be looked at' save
  denied 422 'cannot be read again' reload
}

@test "it starts the browser on its address, unless there is no display" {
  ! is_sanitized || skip "the plain build covers it"
  mkfifo opened
  printf '#!/bin/sh\necho "$@" >opened\n' >browser
  chmod +x browser
  BROWSER=$PWD/browser start fan.xml
  [ "$(timeout 60 cat opened)" = "$URL" ]
  stop
  BROWSER='' DISPLAY='' WAYLAND_DISPLAY='' start fan.xml
  stop
  grep -q 'no browser was started' "$SAID"
}
