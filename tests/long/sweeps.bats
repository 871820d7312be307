# Sweeps at full size and under Slurm, and writers that are killed at random.
load ../cli/common

# The one script that every runner runs.
setup() {
  cd "$BATS_TEST_TMPDIR" || return
  make-shape kind=plate | topo-orient -q -o base.bpdb:sewn
  cat >case.sh <<'END'
#!/bin/sh
exec blend-roll base.bpdb:sewn --threads 1 --radius "$CASE_RADIUS" -o "$SWEEP_PROJECT:filleted"
END
  chmod +x case.sh
}

teardown() {
  [ -z "${CLUSTER:-}" ] || stop_slurm
}

# radii COUNT: a table of so many, from 0.5 to 1.5.
radii() {
  LC_ALL=C awk -v count="$1" 'BEGIN { print "radius"; for (i = 0; i < count; i++) print 0.5 + i / count }'
}

results() {
  proj-db query "$1" 'SELECT case_name, status, exit_status, message, fingerprint, stage, digest, input, report, volume
    FROM cases LEFT JOIN stages USING (run) LEFT JOIN bodies USING (id) ORDER BY case_name, number'
}

# Other work on the machine moves the clock's time, so it is the processor's that is held to the bound.
@test "a thousand cases take no longer each than a hundred" {
  local TIMEFORMAT='%R %U %S' LC_ALL=C
  for count in 100 1000; do
    radii $count >cases.csv
    { time blade-sweep -q cases.csv $count.bpdb -- ./case.sh; } 2>$count.time
    [ "$(proj-db query --plain $count.bpdb "SELECT count(DISTINCT digest) FROM cases JOIN stages USING (run)")" = $count ]
    awk -v count=$count '{ printf "# %d cases: %.1f ms each by the clock, %.1f ms of CPU; %.0f a minute\n",
      count, 1000 * $1 / count, 1000 * ($2 + $3) / count, 60 * count / $1 }' $count.time >&3
  done
  paste 100.time 1000.time | awk '{ exit !(($5 + $6) / 1000 < 1.2 * ($2 + $3) / 100) }'
}

# A cluster of one node, in a network of its own that has nothing but loopback.
start_slurm() {
  local tool
  for tool in slurmctld slurmd sbatch ip nsenter; do command -v $tool >/dev/null || skip "no $tool"; done
  unshare --net --uts true || skip 'a private network for Slurm needs root'
  mkdir -p slurm/state slurm/spool
  export SLURM_CONF=$PWD/slurm/slurm.conf
  cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/none
CredType=cred/none
SlurmUser=root
StateSaveLocation=$PWD/slurm/state
SlurmdSpoolDir=$PWD/slurm/spool
SlurmctldPidFile=$PWD/slurm/controller.pid
SlurmdPidFile=$PWD/slurm/node.pid
SlurmctldLogFile=$PWD/slurm/controller.log
SlurmdLogFile=$PWD/slurm/node.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=5
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES
END
  mkfifo slurm/ready
  # With 127.0.0.1 alone, the C library tells Slurm that there is no IPv4.
  unshare --net --uts sh -c 'hostname localhost; ip link set lo up; ip address add 127.0.0.2/8 dev lo
    echo >slurm/ready; exec slurmctld -D' &>slurm/said 3>&- &
  CLUSTER=$!
  read -r <slurm/ready
  IN_CLUSTER=(nsenter --target "$CLUSTER" --net --uts)
  "${IN_CLUSTER[@]}" slurmd -D &>>slurm/said 3>&- &
  NODE=$!
  eventually node_is_idle
}

stop_slurm() {
  timeout 10 "${IN_CLUSTER[@]}" scancel --partition all || true
  kill "$NODE" "$CLUSTER"
  wait "$NODE" "$CLUSTER" || true
}

node_is_idle() {
  [ "$("${IN_CLUSTER[@]}" sinfo --noheader --format=%T)" = idle ]
}

eventually() {
  for _ in {1..120}; do
    ! "$@" || return 0
    kill -0 "$CLUSTER" "$NODE" || break
    sleep 0.5
  done
  tail slurm/said >&2
  return 1
}

@test "the same script gives the same results under make, parallel and Slurm" {
  command -v parallel >/dev/null || skip 'no GNU parallel'
  start_slurm
  mkdir -- "-it's \"%j\" \$HOME"
  mv base.bpdb case.sh ./-it*
  cd ./-it*
  { radii 11 && echo 1e6; } >cases.csv
  for runner in make parallel slurm; do
    run -1 timeout 300 "${IN_CLUSTER[@]}" blade-sweep --with $runner cases.csv $runner.bpdb -- ./case.sh
    echo "$output"
    [[ $output == *'11 done, 1 failed, 0 missing'* ]]
    results $runner.bpdb | diff - <(results make.bpdb)
  done
  # Twelve cases had to fit an array of five.
  [ "$("${IN_CLUSTER[@]}" squeue --noheader --states=all --array --format=%T | xargs)" = 'COMPLETED COMPLETED COMPLETED COMPLETED' ]
  [ -z "$(find . -name "*.sweep")" ]
  refuses 1 'sbatch failed: .*nvalid partition' "${IN_CLUSTER[@]}" blade-sweep --with slurm --pass=--partition=absent \
    cases.csv refused.bpdb -- ./case.sh
}

@test "under Slurm an interrupt cancels the jobs, and after a lost terminal they are collected" {
  start_slurm
  printf 'x\n1\n2\n3\n' >cases.csv
  # shellcheck disable=SC2016 # the case's shell expands them
  sweep=("${IN_CLUSTER[@]}" blade-sweep --with slurm --jobs 1 cases.csv p.bpdb --
    sh -c 'echo "$CASE_X" >>ran; while [ -e "hold-$CASE_X" ]; do touch held; sleep 0.2; done')
  for signal in TERM HUP; do
    touch hold-2
    "${sweep[@]}" 2>$signal.said 3>&- &
    eventually test -e held
    kill -$signal $!
    wait $! || [ "$(kill -l $?)" = $signal ]
    rm held hold-2
  done
  grep -q '1 done, 0 failed, 2 missing' TERM.said
  grep -q 'are left to Slurm' HUP.said
  timeout 300 "${sweep[@]}"
  [ "$(xargs <ran)" = '1 2 2 3' ]
  [ "$(proj-db query --plain p.bpdb 'SELECT status FROM runs' | xargs)" = 'done done done' ]
  [ ! -e p.bpdb.sweep ]
}

@test "16 writers that are killed at random lose nothing that they had finished" {
  for writer in {1..16}; do head -c $((writer * 200000)) /dev/urandom >"$writer"; done
  for round in {1..6}; do
    writers=()
    for writer in {1..16}; do
      # A version of its own each time, so that every write is a large one.
      echo "$round" | cat - "$writer" | tee "input-$writer" | sha256sum | cut -d" " -f1 >>digests
      timeout -s KILL "$((RANDOM % 2)).$((RANDOM % 90 + 10))" proj-db put p.bpdb "s$writer" "input-$writer" 3>&- &
      writers[writer]=$!
    done
    for writer in {1..16}; do
      if wait "${writers[writer]}"; then
        proj-db cat p.bpdb "s$writer" | cmp - "input-$writer"
      else
        [ $? = 137 ]
        echo >>killed
      fi
    done 2>/dev/null
    [ "$(sqlite3 p.bpdb 'PRAGMA integrity_check; PRAGMA foreign_key_check')" = ok ]
  done
  proj-db merge checked.bpdb p.bpdb
  proj-db query --plain checked.bpdb 'SELECT digest FROM versions' | sort -u | comm -23 - <(sort digests) | diff - /dev/null
  echo "# $(wc -l <killed) of 96 were killed" >&3
}
