# Sweeps on one machine. tests/long/sweeps.bats has Slurm and a thousand cases.
# shellcheck disable=SC2016 # the cases' commands are expanded by their own shell
load common

# A case that notes its name in the file `ran`, and fails where x is "bad".
NOTE='echo "$SWEEP_CASE" >>ran; [ "$CASE_X" != bad ] || { echo noise; echo "x is bad" >&2; exit 3; }'

ask() {
  proj-db query --plain p.bpdb "$@"
}

# ran NAME...: just those cases have run since the last call.
ran() {
  touch ran
  diff <(sort ran) <(for name in "$@"; do echo "$name"; done | sort)
  rm ran
}

# read_as TEXT: the cases of a table with those bytes, with | for tabs.
read_as() {
  printf '%b' "$1" >t.csv
  blade-sweep --dry-run --quiet t.csv p.bpdb true | tr '\t' '|'
}

@test "make and parallel give the pipe's bytes, with parents, options and the failure's message" {
  plain_only
  make-shape kind=standing | topo-orient -o p.bpdb:sewn
  cp p.bpdb q.bpdb
  printf 'radius\n1\n-1\n0.5\n' >t.csv
  fillet='blend-roll p.bpdb:sewn --radius "$CASE_RADIUS" -o "$SWEEP_PROJECT:filleted"'
  refuses 1 "radius=-1 failed: .*--radius takes a length above zero" blade-sweep t.csv p.bpdb -- sh -c "$fillet"
  blade-sweep --with parallel --batch 2 --allow-failures --quiet t.csv q.bpdb -- sh -c "$fillet"
  blend-roll p.bpdb:sewn --radius 0.5 | cmp - <(proj-db cat p.bpdb radius=0.5/filleted)
  all='SELECT case_name, status, exit_status, s.stage, s.digest, (SELECT stage FROM versions WHERE id = s.parent)
    FROM cases LEFT JOIN stages AS s USING (run) ORDER BY run'
  diff <(ask "$all") <(proj-db query --plain q.bpdb "$all")
  [ "$(ask "$all" | cut -f1-4,6 | tr '\t\n' '|;')" = \
    'radius=1|done|0|radius=1/filleted|sewn;radius=-1|failed|2||;radius=0.5|done|0|radius=0.5/filleted|sewn;' ]
  [ "$(ask "SELECT value, typeof(value) FROM cases JOIN parameters USING (run) JOIN stages USING (run)
    JOIN bodies USING (id) WHERE body = 'blade' ORDER BY volume LIMIT 1")" = $'0.5\treal' ]
  [ "$(ls)" = $'p.bpdb\nq.bpdb\nt.csv' ]
}

@test "a rerun does only what is missing or has changed" {
  plain_only
  printf '#!/bin/sh\n%s\necho made | proj-db put "$SWEEP_PROJECT" out\n' "$NOTE" >case.sh
  chmod +x case.sh
  echo 1 >input
  head -c 2000000 /dev/zero >table
  sweep() { blade-sweep -q --allow-failures --depends table "$@" t.csv p.bpdb ./case.sh; }
  printf 'case,x,y\na,1,0\nb,bad,0\nc,input,0\n' >t.csv
  sweep
  ran a b c
  [ "$(ask "SELECT exit_status, message FROM cases WHERE status = 'failed'")" = $'3\tx is bad' ]
  printf 'y,x,case\n0,input,c\n0,bad,b\n0,1,a\n' >t.csv
  sweep
  ran
  sweep --retry
  ran b
  printf 'case,x,y\na,bad,0\nb,2,0\nc,input,0\nd,1,0\n' >t.csv
  [ "$(sweep --dry-run | cut -f1 | xargs)" = 'a b d' ]
  sweep
  ran a b d
  # What a made before it was changed is kept, but is no result of the case as it now is.
  [ "$(ask 'SELECT stage FROM cases JOIN stages USING (run) ORDER BY 1' | xargs)" = 'b/out c/out d/out' ]
  echo 2 >input
  proj-db rm p.bpdb d/out
  sweep
  ran c d
  for changed in table case.sh; do
    echo '#' >>"$changed"
    sweep
    ran a b c d
  done
}

@test "names and values stay text in the commands, the project and CSV" {
  mkdir -- "-a b'\"\$(touch hit)%j#"
  cd -- "-a b'\"\$(touch hit)%j#"
  cat >-t.csv <<'END'
case,PATH,a b
"-rf ""x"" 'y'; DROP TABLE runs;--",$(touch hit) `touch hit` {} $$ %s \n *,"two
lines, é"
=1+1,007,-2.5
END
  for runner in make parallel; do
    blade-sweep -q --with "$runner" -- -t.csv "-$runner's \"p\".bpdb" sh -c \
      'printf "%s|" "$1" "$SWEEP_CASE" "$CASE_PATH" "$CASE_A_B" | proj-db put -- "$SWEEP_PROJECT" -s' sh '{} ::: $x'
    [ "$(proj-db cat -- "-$runner's \"p\".bpdb" "-rf \"x\" 'y'; DROP TABLE runs;--/-s")" = \
      '{} ::: $x|-rf "x" '\''y'\''; DROP TABLE runs;--|$(touch hit) `touch hit` {} $$ %s \n *|two'$'\n''lines, é|' ]
  done
  [ "$(proj-db query --no-header -- "-make's \"p\".bpdb" \
    'SELECT case_name, value, text FROM cases JOIN parameters USING (run) WHERE run = 2' | paste -sd' ')" = \
    "'=1+1,7,007 '=1+1,-2.5,'-2.5" ]
  [ -z "$(find .. -name hit)" ]
}

@test "tables are read as spreadsheets save them" {
  expected=$'r=0.5,part=Ω\'s|CASE_PART=Ω\'s|CASE_R=0.5\nr=-2,part=a b|CASE_PART=a b|CASE_R=-2'
  for table in "r,part\n0.5,Ω's\n-2,a b" "\xef\xbb\xbf\"r\",\"part\"\r\n\"0.5\",\"Ω's\"\r\n-2,\"a b\"\r\n,\r\n" \
    "Radii, tried today;\n\nr;part\r0,5;Ω's\r−2;a b\r" "sep=;\n;r;part;\n;0,5;Ω's;\n; -2 ;a b\xc2\xa0;\n" \
    "# a remark, with a comma\nr\tpart\n0.5\tΩ's\n\n-2\ta b\n\x1a"; do
    [ "$(read_as "$table")" = "$expected" ]
  done
  iconv -f UTF-8 -t UTF-16 t.csv | blade-sweep --dry-run - p.bpdb true | tr '\t' '|' | diff - <(echo "$expected")
  [ "$(read_as 'Radius (mm)\n1,5\n2,25\n' | cut -d'|' -f2 | xargs)" = 'CASE_RADIUS_MM=1.5 CASE_RADIUS_MM=2.25' ]
  [ "$(read_as 'case,between,b\n#1,"1,2"\n')" = '#1|CASE_B=|CASE_BETWEEN=1,2' ]
  [ ! -e p.bpdb ]
}

@test "a table that could be misread is refused with its line, before anything is made" {
  plain_only
  while IFS='|' read -r table message; do
    printf '%b' "$table" >t.csv
    refuses 1 "t.csv.*$message" blade-sweep t.csv p.bpdb true
  done <<'END'
|has no cases
r,s\n|has no cases
1,2\n3,4\n|1: '1,2' cannot name a column
a-b,A B\n1,2\n|1: the columns 'a-b' and 'A B' would both be .CASE_A_B
r,s\n1,2\n1,5,2\n|3: '2' is in column 3
r,s\n1,2\n3,4\n1,2\n|4: the case 'r=1,s=2' is in line 2 too
r,s\n1,"2\n3,4\n|2: a cell that starts with a quote
r;s\n1,5;2.5\n|2: decimal commas are mixed
r\ts\n1,000\t2\n|2: the comma in a number
r;s\n1.200,5;2\n|2: write 1.200,5 with no separator
r,s\n[in],-\n1,2\n|2: this looks like a row of units
case,r\na,1\nTotal,1\n|3: this looks like a row of totals
r,s\n1,#DIV/0!\n|2: #DIV/0! is a spreadsheet's error
r,s\n1,caf\xe9\n|2: byte 0xe9 is not UTF-8
PK\x03\x04\x00\x00x|save the sheet as CSV
END
  printf 'x\n1\n' >t.csv
  refuses 1 "no program 'case.sh'" blade-sweep t.csv p.bpdb case.sh
  refuses 1 'cannot read absent' blade-sweep --depends absent t.csv p.bpdb true
  refuses 2 'must end in .bpdb' blade-sweep t.csv results true
  refuses 2 'name a table, a project and a command' blade-sweep t.csv p.bpdb
  [ "$(ls)" = t.csv ]
}

@test "a case that hangs, crashes or spoils its project is recorded, and leaves nothing running" {
  printf 'x\nhang\ncrash\nspoil\nmute\nfine\n' >t.csv
  refuses 1 '4 of 5 cases failed' blade-sweep --jobs 5 --timeout 1 t.csv p.bpdb -- sh -c 'case $CASE_X in
    hang) flock held sleep 60 ;; crash) kill -KILL $$ ;; spoil) echo junk >"$SWEEP_PROJECT" ;; mute) exit 7 ;; esac'
  [ "$(ask 'SELECT exit_status FROM cases WHERE exit_status ORDER BY run' | xargs)" = '124 137 7' ]
  [[ $(ask 'SELECT message FROM cases ORDER BY run') == *'after 1 s'*'signal 9'*'not a bladepipe project'*'status 7'* ]]
  flock -w 5 held true
}

@test "an interrupted sweep keeps what is finished, and resumes" {
  plain_only
  printf 'x\n1\n2\n3\n' >t.csv
  mkfifo reached
  command=(sh -c "$NOTE"'; if [ "$CASE_X" = 2 ] && [ -e block ]; then echo >reached; exec sleep 60; fi')
  for signal in TERM KILL; do
    rm -f p.bpdb
    touch block
    setsid blade-sweep --jobs 1 t.csv p.bpdb -- "${command[@]}" 2>said 3>&- &
    read -rt 120 <>reached
    refuses 1 'another sweep into p.bpdb is running' blade-sweep t.csv p.bpdb true
    if [ $signal = TERM ]; then kill -TERM $!; else kill -KILL -- -$!; fi
    wait $! || [ "$(kill -l $?)" = $signal ]
    if [ $signal = TERM ]; then
      grep -q '2 of 3 cases were not finished' said
      [ ! -e p.bpdb.sweep ]
    else
      flock -w 10 p.bpdb.sweep/lock true
    fi
    ran x=1 x=2
    rm block
    blade-sweep -q t.csv p.bpdb -- "${command[@]}"
    ran x=2 x=3
    [ "$(ask 'SELECT status FROM runs' | xargs)" = 'done done done' ]
    [ ! -e p.bpdb.sweep ]
  done
}

@test "with Slurm, a job takes several cases where the array would be too large" {
  plain_only
  mkdir bin
  printf '#!/bin/sh\necho "MaxArraySize            = 2"\n' >bin/scontrol
  printf '#!/bin/sh\n' >bin/squeue
  cat >bin/sbatch <<'END'
#!/bin/sh
echo "$@" >../submitted
while [ $# -gt 3 ]; do shift; done
for task in 0 1; do SLURM_ARRAY_TASK_ID=$task sh "$@"; done
END
  chmod +x bin/*
  printf 'x\n1\n2\n3\n4\n5\n' >t.csv
  PATH=$PWD/bin:$PATH blade-sweep -q --with slurm --jobs 7 --pass=--time=5 t.csv p.bpdb -- sh -c "$NOTE"
  grep -q -- '--time=5 .*--array=0-1%7 ' submitted
  ran x=1 x=2 x=3 x=4 x=5
}
