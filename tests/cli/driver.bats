# What every program promises: see bladepipe(7).
load common

PROGRAMS=()
for main in "$SOURCE"/filters/*-*.c; do
  if grep -q bp_run_filter "$main"; then PROGRAMS+=("$(basename "$main" .c)"); fi
done

setup_file() {
  export EXPORT=$BATS_FILE_TMPDIR/export.igs SEWN=$BATS_FILE_TMPDIR/sewn.bpx SAMPLE=$SOURCE/tests/data/version-1.bpx
  make-shape --iges kind=standing >"$EXPORT"
  iges-read "$EXPORT" | topo-orient -o "$SEWN"
}

# pipeline NAME [OPTION...]: keeps every stage's output and report in the folder NAME.
pipeline() {
  mkdir "$1"
  iges-read "$EXPORT" --report "$1/1.json" "${@:2}" | tee "$1/1.bpx" |
    topo-orient --report "$1/2.json" "${@:2}" | tee "$1/2.bpx" |
    blend-roll --radius 1.5 --report "$1/3.json" "${@:2}" | tee "$1/3.bpx" |
    SOURCE_DATE_EPOCH=0 iges-write -o "$1/4.igs" --report "$1/4.json" "${@:2}"
  model-info "$1/3.bpx" -o "$1/5.txt" --report "$1/5.json" "${@:2}"
}

# Runs a command line with a terminal for all three streams.
on_terminal() {
  script -qec "$1" /dev/null </dev/null
}

@test "every program has --help and --version" {
  for program in "${PROGRAMS[@]}"; do
    [[ $("$program" --help) == "Usage: $program [options] [INPUT"*--report* ]]
    [[ $("$program" --version) =~ ^$program\ \(bladepipe\)\ [0-9.]+$ ]]
  done
}

@test "bad usage exits 2 before any input is read" {
  for program in "${PROGRAMS[@]}"; do refuses 2 "^$program: unknown option --bogus" "$program" --bogus missing; done
  refuses 2 'unknown option --rad' blend-roll --rad 1 missing
  refuses 2 'unknown option -x' blend-roll -x missing
  refuses 2 'needs LENGTH' blend-roll missing --radius
  refuses 2 'needs FILE' blend-roll -o --quiet missing
  refuses 2 'needs FACES FACES' blend-roll missing --between hub
  for radius in 0 -1 1,5 nan 1e999 2furlong ''; do
    refuses 2 "radius takes a length above zero.*'$radius'" blend-roll --radius "$radius" missing
  done
  refuses 2 'takes hub\|shroud\|both' blend-roll --at tip missing
  refuses 2 'threads takes a whole number' topo-orient --threads 0 missing
  refuses 2 'json takes no value' model-info --json=yes missing
  refuses 2 'two inputs.*-o' iges-read a.igs b.bpx
  refuses 2 'places of their own' topo-orient -o same --report same missing
  refuses 2 'places of their own' topo-orient --report - missing
  refuses 2 'would replace the input' topo-orient --report missing missing
}

@test "options may be joined, follow the input and end at --" {
  cp "$SAMPLE" ./--sample
  model-info "$SAMPLE" --output=a --threads=1
  model-info -ob -- --sample
  model-info -o - - <"$SAMPLE" >c
  cmp a b
  cmp a c
}

@test "lengths take units, and the history keeps what took effect" {
  blend-roll "$SEWN" --radius 9 --radius 0.125cm | model-info --json >info.json
  holds info.json '[.history[].program] == ["iges-read", "topo-orient", "blend-roll"]'
  holds info.json '.history[2].options == {"radius": "1.25", "edge-radius": "1.25", "at": "hub"}'
  holds info.json '.history[1].options.tolerance | tonumber > 0'
}

@test "bad input exits 1 and leaves the old output and report" {
  mkdir out
  echo old | tee out/model >out/report
  echo 'not a model' >foreign
  : >empty
  for program in "${PROGRAMS[@]}"; do
    for input in foreign empty missing out; do
      refuses 1 "^$program: .*$input" "$program" "$input" -o out/model --report out/report
    done
  done
  [ "$(cat out/model out/report)" = $'old\nold' ]
  [ "$(ls -A out)" = $'model\nreport' ]
}

@test "a report that cannot be written leaves the old output" {
  echo old >model
  refuses 1 'cannot write nowhere/r.json: No such file' model-info "$SAMPLE" -o model --report nowhere/r.json
  [ "$(cat model)" = old ]
}

@test "a failure early in a pipeline is told once, fails the rest, and makes no file" {
  broken() {
    iges-read "$@" | topo-orient | blend-roll | iges-write -o ready.igs
    echo "${PIPESTATUS[*]}" >statuses
    return 1
  }
  run -1 broken missing.igs
  [ "$output" = 'iges-read: cannot read missing.igs: No such file or directory' ]
  [ "$(cat statuses)" = '1 1 1 1' ]
  run -1 broken --bogus
  [ "${#lines[@]}" = 2 ]
  [ "$(cat statuses)" = '2 1 1 1' ]
  [ "$(ls -A)" = statuses ]
}

@test "an input that is empty for a reason that the user has not seen is reported" {
  # shellcheck disable=SC2317 # run calls it
  unfed() { "$@" | topo-orient | iges-write; }
  hushed() { iges-read missing.igs 2>elsewhere; }
  for feeder in true false hushed; do
    run -1 unfed "$feeder"
    [ "$output" = 'topo-orient: standard input is empty: the step before this one gave no model' ]
  done
  refuses 1 'standard input is empty' topo-orient </dev/null
}

@test "a write that runs out of room leaves the old file and no other" {
  mkdir out
  echo old >out/model
  cramped() (ulimit -f 1 && iges-read "$EXPORT" -o out/model)
  refuses 1 'cannot write out/model: File too large' cramped
  [ "$(cat out/model)" = old ]
  [ "$(ls -A out)" = model ]
  full() { model-info "$SAMPLE" >/dev/full; }
  refuses 1 'cannot write standard output: No space left' full
}

@test "-o follows links, keeps permissions, and may name the input" {
  mkdir real
  cp "$SAMPLE" real/model
  chmod 640 real/model
  ln -s model real/link
  ln -s real/link link
  model-info link -o link
  [ -L link ]
  [ "$(stat -c %a real/model)" = 640 ]
  grep -q '^solid ball' real/model
  ln -s real/new dangling
  (umask 027 && model-info "$SAMPLE" -o dangling)
  [ "$(stat -c %a real/new)" = 640 ]
  ln -s loop loop
  refuses 1 'cannot write loop: Too many levels' model-info "$SAMPLE" -o loop
  refuses 1 'cannot write real: Is a directory' model-info "$SAMPLE" -o real
}

@test "-o writes pipes and open descriptors in place" {
  model-info "$SAMPLE" >expected
  mkfifo fifo
  model-info "$SAMPLE" -o fifo &
  cmp fifo expected
  wait $!
  [ -p fifo ]
  echo first >log
  model-info "$SAMPLE" -o /dev/stdout >>log
  echo first | cat - expected | cmp - log
}

@test "a closed pipe ends a stage: silently, or with a message if the signal is ignored" {
  mkfifo fifo
  # Opening for both first lets the writer's end open with no reader left.
  orphan() (
    exec 7<>fifo
    exec env "$1" model-info "$SAMPLE" >fifo 7<&-
  )
  run -141 orphan --default-signal=PIPE
  [ -z "$output" ]
  refuses 1 'cannot write standard output: Broken pipe' orphan --ignore-signal=PIPE
}

@test "a terminal on standard input gives the usage" {
  run -2 on_terminal topo-orient
  [[ $output == *'no input'*'Usage: topo-orient'* ]]
}

@test "notes go to standard error unless --quiet" {
  topo-orient "$SAMPLE" -o loud.bpx 2>notes
  grep -q '^topo-orient: .*sheet' notes
  topo-orient "$SAMPLE" --quiet -o quiet.bpx 2>notes
  [ ! -s notes ]
  cmp loud.bpx quiet.bpx
}

@test "the same bytes come at any thread count and with a decimal comma" {
  pipeline one --threads 1
  pipeline five --threads 5
  diff -r one five
  for report in one/*.json; do holds "$report" 'type == "object"'; done
  use_decimal_comma
  pipeline german
  diff -r one german
}

@test "running out of memory is a clean failure" {
  starved() (
    is_sanitized || ulimit -v 300000
    ASAN_OPTIONS=allocator_may_return_null=1:max_allocation_size_mb=32 iges-read <(yes) -o model
  )
  refuses 1 '^iges-read: .*out of memory' starved
  [ ! -e model ]
}

@test "only a stream that needs libxml2 loads it, and reads the same" {
  LD_DEBUG=files iges-read "$EXPORT" 2>loaded | tee plain.bpx | LD_DEBUG=files topo-orient -o one.bpx 2>>loaded
  run -1 grep libxml2 loaded
  sed 's/$/\r/' plain.bpx | LD_DEBUG=files topo-orient -o other.bpx 2>loaded
  grep -q libxml2 loaded
  cmp one.bpx other.bpx
}
