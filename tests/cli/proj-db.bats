# Projects: stages in every program, and proj-db. test_project.c has migrations and writes cut short at each call.
# shellcheck disable=SC2016 # some commands are expanded by a shell of their own
load common

DATA=$SOURCE/tests/data
SAMPLE=$DATA/version-1.bpx
DESIGN=$SOURCE/contrib/examples/compressor/compressor.xml
export SOURCE_DATE_EPOCH=0

ask() {
  proj-db query --plain p.bpdb "$@" | tr '\t\n' '|;'
}

# Prints what tells a project from any other, whatever its ids.
essence() {
  sqlite3 "$1" "SELECT v.uid, v.stage, v.version, v.kind, v.size, v.program, v.input, v.written, v.report, p.uid, r.uid,
      hex(bytes) FROM versions AS v JOIN contents USING (digest) LEFT JOIN versions AS p ON p.id = v.parent
      LEFT JOIN runs AS r ON r.run = v.run;
    SELECT uid, step, s.program FROM versions JOIN steps AS s USING (id);
    SELECT uid, step, name, quote(value), text FROM versions JOIN options USING (id);
    SELECT uid, body, volume, area FROM versions JOIN bodies USING (id);
    SELECT uid, name, quote(value), source FROM versions JOIN measurements USING (id);
    SELECT uid, case_name, status, message, fingerprint, name, quote(value) FROM runs JOIN parameters USING (run)" | sort
}

is_sound() {
  [ "$(sqlite3 "$1" 'PRAGMA integrity_check; PRAGMA foreign_key_check')" = ok ]
}

# step FROM TO COMMAND...: it gives the same bytes from file FROM to file TO through pipes, as from stage to stage.
step() {
  # shellcheck disable=SC2002 # a pipe, not a file
  cat "$1" | "${@:3}" -q | cat >"$2"
  "${@:3}" -q "p.bpdb:$1" -o "p.bpdb:$2"
  proj-db cat p.bpdb "$2" | cmp - "$2"
  [ "$(ask 'SELECT program, (SELECT stage FROM versions WHERE id = s.parent) FROM stages AS s WHERE stage = ?' "$2")" = \
    "$3|$1;" ]
  echo "$3" >>tried
}

@test "every program gives the same bytes through a project as through pipes" {
  plain_only
  make-shape --iges kind=standing | tee export | proj-db put p.bpdb export
  step export soup iges-read
  step soup sewn topo-orient
  step sewn filleted blend-roll --radius 1
  step filleted igs iges-write
  step sewn stp step-write --body blade
  step stp again step-read
  step again r0.5 mesh-write --chord 1
  step again picture model-plot --size 200x200
  step again text model-info --sections 2
  tee design <"$DESIGN" | proj-db put p.bpdb design
  step design stack blade-stack
  step stack points sect-write
  step stack skin skin-fair
  step skin row row-build
  # Sections are named after their file, which a pipe does not have.
  awk -v edge=0.5 -f "$DATA/turbine.awk" | tee turbine.txt | proj-db put p.bpdb turbine.txt
  sect-read -q --units mm --axis x p.bpdb:turbine.txt -o p.bpdb:raw
  sect-read -q --units mm --axis x turbine.txt | tee raw | cmp - <(proj-db cat p.bpdb raw)
  step raw solid skin-fair
  step solid graded hom-diffuse --materials Al6061,SiC --net 3x3x3 --fix root:Al6061=1 --fix tip:Al6061=0
  step solid hollow core-offset
  step hollow slotted te-slot --count 1
  diff <(echo sect-read | sort -u - tried) <(grep -l bp_run_filter "$SOURCE"/filters/*-*.c | sed 's|.*/||; s|\.c$||' | sort)
}

@test "a stage's extension picks the format, and a set of files is written and read as stages" {
  plain_only
  blade-stack -q "$DESIGN" --save-design p.bpdb:design.xml -o p.bpdb:stack \
    --report p.bpdb:report
  blade-stack -q p.bpdb:design.xml --report report | cmp - <(proj-db cat p.bpdb:stack)
  proj-db cat p.bpdb report | cmp - report
  sect-write -q p.bpdb:stack -o set.inf
  sect-write -q p.bpdb:stack -o p.bpdb:set.inf
  for file in set*; do proj-db cat p.bpdb "$file" | cmp - "$file"; done
  sect-read -q set.inf >expected
  rm set*
  sect-read -q p.bpdb:set.inf | cmp - expected
  mesh-write -q "$SAMPLE" --chord 1 -o p.bpdb:m.obj
  mesh-write -q "$SAMPLE" --chord 1 --format obj | cmp - <(proj-db cat p.bpdb m.obj)
  refuses 2 'm.ply does not end in' mesh-write "$SAMPLE" -o p.bpdb:m.ply
  refuses 2 'name a stage in it' model-info "$SAMPLE" -o p.bpdb
  refuses 1 "p.bpdb has no stage 'absent'" model-info p.bpdb:absent
  refuses 1 'cannot read q.bpdb: No such file' model-info q.bpdb:absent -o r.bpdb:info
  [ "$(echo ./*.bpdb*)" = ./p.bpdb ]
}

@test "versions keep their bytes, parents, options and measurements" {
  make-shape --iges kind=standing | iges-read | topo-orient -o p.bpdb:sewn
  blend-roll p.bpdb:sewn --radius 2 --report first.json -o p.bpdb:a
  proj-db cat p.bpdb a >first
  proj-db cat p.bpdb sewn | blend-roll --radius 0.05cm -o p.bpdb:a
  proj-db put p.bpdb b first
  proj-db cat p.bpdb a@1 | cmp - first
  [ "$(proj-db log p.bpdb a | cut -d'(' -f1 | tail -1)" = \
    '1970-01-01T00:00:00Z  a@2  blend-roll --radius 0.5 --edge-radius 0.5 --at hub  from sewn@1  ' ]
  [ "$(ask "SELECT s.program FROM stages JOIN steps AS s USING (id) WHERE stage = 'a'")" = 'iges-read;topo-orient;blend-roll;' ]
  [ "$(sqlite3 p.bpdb "SELECT value, typeof(value) FROM stages JOIN options USING (id) JOIN bodies USING (id)
    WHERE name = 'radius' AND body = 'blade' ORDER BY volume * 4.43e-6 LIMIT 1")" = '0.5|real' ]
  model-info --json first >info.json
  proj-db query --json p.bpdb "SELECT body AS name, b.kind, faces, area, volume, free_edges, tolerance
    FROM stages JOIN bodies AS b USING (id) WHERE stage = 'b'" |
    holds - '. == ($info[0].bodies | map({name, kind, faces, area, volume, free_edges, tolerance}))' --slurpfile info info.json
  proj-db query --json p.bpdb "SELECT report, value FROM versions JOIN measurements USING (id)
    WHERE stage = 'a' AND version = 1 AND name = 'added_volume'" |
    holds - '.[0] | .report == $text, (.value | close($text | fromjson.added_volume; 1e-15))' --rawfile text first.json

  proj-db rm p.bpdb a@2
  proj-db cat p.bpdb a | cmp - first
  refuses 1 "no stage 'absent'" proj-db rm p.bpdb a absent
  proj-db rm p.bpdb a sewn
  [ "$(ask 'SELECT stage, parent, (SELECT count(*) FROM contents) FROM versions')" = 'b||1;' ]
  is_sound p.bpdb
}

@test "outside results and a stamp follow the stage's bytes" {
  plain_only
  echo one | proj-db put p.bpdb s
  proj-db set p.bpdb s stress=1 solver=ccx stress=-4.5e2
  proj-db digest p.bpdb s -o stamp
  [ "$(cat stamp)  -" = "$(echo one | sha256sum)" ]
  touch -d @1 stamp
  results='SELECT version, name, value, typeof(value) FROM stages JOIN measurements USING (id)'
  echo one | proj-db put p.bpdb s
  proj-db digest p.bpdb s -o stamp
  [ "$(stat -c %Y stamp) $(ask "$results")" = '1 2|solver|ccx|text;2|stress|-450|integer;' ]
  echo two | proj-db put p.bpdb s
  proj-db digest p.bpdb s -o stamp
  [ "$(cat stamp)  -$(ask "$results")" = "$(echo two | sha256sum)" ]
  refuses 2 "NAME=VALUE, not 'stress='" proj-db set p.bpdb s stress=
  refuses 1 'standard input is empty' proj-db put p.bpdb s </dev/null
  refuses 2 'ls does not take --parent' proj-db ls --parent s p.bpdb
  refuses 2 'cat takes PROJECT STAGE' proj-db cat p.bpdb
  refuses 2 'no project' proj-db cat p.bpdb s -o p.bpdb
}

@test "names stay text in SQL, JSON and CSV" {
  plain_only
  project="-it's \"a\" file:x?mode=ro %41.bpdb"
  names=('-o' '--' "x'); DROP TABLE versions;--" '=cmd|" /C calc"!A0' '+1' '@SUM(1)' ' =1' 'a;=1' 'a:b.bpdb:c' 's@1' 'Ω \n,' 007)
  for name in "${names[@]}"; do
    echo "$name" | proj-db put -- "$project" "$name"
    [ "$(proj-db cat -- "$project:$name")" = "$name" ]
  done
  proj-db put -- "$project" '-a "b"' "$SAMPLE"
  model-info "--output=$project:-c 'd'" -- "$project:-a \"b\""
  names+=('-a "b"' "-c 'd'")
  diff <(proj-db ls --json -- "$project" | jq -r '.[].stage') <(printf '%s\n' "${names[@]}" | LC_ALL=C sort)
  proj-db query -- "$project" 'SELECT stage FROM versions WHERE id < ? ORDER BY id' 13 | diff - <(cat <<'END'
stage
'-o
'--
"x'); DROP TABLE versions;--"
"'=cmd|"" /C calc""!A0"
'+1
'@SUM(1)
"' =1"
"a;'=1"
a:b.bpdb:c
s@1
"Ω \n,"
007
END
  )
  mv -- "$project" p.bpdb
  odd="SELECT -1.5 AS \"=a\", -2 AS b, NULL AS b, 9e999 AS c, x'00ff' AS d, 'x' || char(10, 1, 34) || CAST(x'ff' AS TEXT) AS e"
  proj-db query --json p.bpdb "$odd" |
    holds - '. == [{"=a": -1.5, "b": -2, "b:2": null, "c": null, "d": "00ff", "e": "x\n\u0001\"\ufffd"}]'
  [ "$(proj-db query p.bpdb "$odd" | head -2 | paste -sd' ')" = "'=a,b,b,c,d,e -1.5,-2,,,\"00ff\",\"x" ]
  refuses 2 'without control characters' proj-db put p.bpdb $'a\nb' "$SAMPLE"
}

@test "reading changes nothing, and a query can write nowhere" {
  mkdir kept
  cp "$DATA/version-1.bpdb" kept/p.bpdb
  cd kept
  for sql in 'DELETE FROM versions' "ATTACH 'x' AS x" "VACUUM INTO 'x'" 'PRAGMA user_version = 5' 'PRAGMA journal_mode = WAL' \
    'CREATE TEMP TABLE t (a)' "SELECT 1; COMMIT; ATTACH 'x' AS x" "SELECT load_extension('x')"; do
    refuses 1 'may only read' proj-db query p.bpdb "$sql"
  done
  refuses 2 'one SQL statement' proj-db query p.bpdb 'SELECT 1; SELECT 2'
  refuses 1 'no such column: absent' proj-db query p.bpdb 'SELECT absent FROM stages'
  [ "$(ask "SELECT count(*) FROM json_each('[1, 2]'); -- a remark")" = '2;' ]
  unprivileged=()
  [ "$(id -u)" != 0 ] || unprivileged=(setpriv --bounding-set=-dac_override)
  chmod a-w . p.bpdb
  "${unprivileged[@]}" proj-db cat p.bpdb sample >../read || true
  run "${unprivileged[@]}" proj-db rm p.bpdb sample
  chmod u+w .
  cmp ../read "$SAMPLE"
  [[ $output == *'cannot write p.bpdb: it or its folder is read-only' ]]
  cmp p.bpdb "$DATA/version-1.bpdb"
  [ "$(ls -A)" = p.bpdb ]
}

@test "a newer project and a file that is no project are refused untouched" {
  plain_only
  mkdir kept
  cp "$DATA/version-1.bpdb" kept/newer.bpdb
  sqlite3 kept/newer.bpdb 'PRAGMA user_version = 1000; PRAGMA journal_mode = WAL' >/dev/null
  sqlite3 kept/other.bpdb 'CREATE TABLE t (a)'
  cp "$SAMPLE" kept/text.bpdb
  cp -r kept before
  touch -d @1 kept
  for file in kept/*; do
    said='not a bladepipe project'
    [ "$file" != kept/newer.bpdb ] || said='version 1000, from a newer bladepipe'
    refuses 1 "$said" model-info "$SAMPLE" -o "$file:s"
    refuses 1 "$said" model-info "$file:sample"
    refuses 1 "$said" proj-db rm "$file" sample
    refuses 1 "$said" proj-db merge p.bpdb "$file"
    refuses 1 "$said" proj-db unpack "$file" "$DATA/version-1.tar.gz"
  done
  diff -r kept before
  [ "$(stat -c %Y kept)" = 1 ]
  [ ! -e p.bpdb ]
}

@test "the project and the bundle of version 1 open, and merging and packing keep everything" {
  cp "$DATA/version-1.bpdb" first.bpdb
  essence first.bpdb >expected
  proj-db unpack p.bpdb "$DATA/version-1.tar.gz"
  essence p.bpdb | diff - expected
  [ "$(proj-db cat p.bpdb "a 'note'@1")" = first ]
  [ "$(ask "SELECT case_name, status FROM cases UNION ALL SELECT name, value FROM measurements WHERE source = 'user'")" = \
    'sections=2|done;sections=1|failed;peak_stress|-412.5;' ]
  cp p.bpdb before
  proj-db merge p.bpdb first.bpdb p.bpdb first.bpdb
  cmp p.bpdb before
  proj-db pack p.bpdb -o b.zip
  [ "$(head -c2 b.zip)" = PK ]
  proj-db unpack zipped.bpdb <b.zip
  essence zipped.bpdb | diff - expected
  [ "$(proj-db pack p.bpdb | tar tz)" = project.bpdb ]

  # A child may be merged before its parent, and a result after its stage.
  model-info first.bpdb:sample -o job.bpdb:"a 'note'"
  proj-db set first.bpdb sample peak_stress=1
  proj-db merge later.bpdb job.bpdb
  proj-db merge later.bpdb p.bpdb first.bpdb
  [ "$(proj-db log --json later.bpdb "a 'note'" | jq -r '.[] | "\(.version) \(.program) \(.parent)"' | paste -sd,)" = \
    '1 model-info sample@1,2 proj-db sample@1,3 proj-db sample@1' ]
  [ "$(sqlite3 later.bpdb "SELECT value FROM measurements WHERE name = 'peak_stress'")" = 1 ]
  is_sound later.bpdb
}

@test "unpacking writes nothing but the project, and trusts nothing in the bundle" {
  mkdir -p inner/most
  cp "$DATA/version-1.bpdb" member
  sqlite3 member 'CREATE TRIGGER t AFTER INSERT ON versions BEGIN DELETE FROM contents; END; CREATE TABLE own (a)'
  ln -s .. link
  echo text >other
  tar czPf bundle --transform "s|^member|../escaped|;s|^other|$PWD/inner/absolute|" link other member
  (cd inner/most && proj-db unpack p.bpdb ../../bundle)
  [ "$(find inner ! -type d)" = inner/most/p.bpdb ]
  [ "$(sqlite3 inner/most/p.bpdb "SELECT count(*) FROM sqlite_master WHERE name IN ('t', 'own')")" = 0 ]
  echo more | proj-db put member new
  [ "$(proj-db cat member new)" = more ]

  while IFS='|' read -r sql message; do
    cp "$DATA/version-1.bpdb" member
    sqlite3 member "$sql"
    gzip <member | refuses 1 "$message" proj-db unpack p.bpdb
  done <<'END'
DROP TABLE steps; CREATE VIEW steps AS WITH RECURSIVE n(id) AS (VALUES (1) UNION ALL SELECT id FROM n) SELECT * FROM n|'steps' is missing or has been redefined
UPDATE versions SET stage = char(27) WHERE id = 1|not plain text
UPDATE versions SET version = 'x' WHERE id = 1|no proper name or number
PRAGMA user_version = 1000|newer bladepipe
UPDATE contents SET bytes = 'other'|stage 'sample' does not hold what was written
END
  refuses 1 'does not hold what was written' proj-db cat member sample
  proj-db put member sample "$SAMPLE"
  proj-db cat member sample@1 | cmp - "$SAMPLE"
  cp "$DATA/version-1.bpdb" member
  page=$(sqlite3 member "SELECT rootpage - 1 FROM sqlite_master WHERE name = 'versions'")
  dd if=/dev/zero of=member bs=512 seek="$page" count=1 conv=notrunc status=none
  refuses 1 'is damaged' proj-db unpack p.bpdb member
  head -c 2000 "$DATA/version-1.tar.gz" | refuses 1 'cut off' proj-db unpack p.bpdb
  refuses 1 'not a bundle' proj-db unpack p.bpdb other
  [ ! -e p.bpdb ]
}

@test "16 writers at once lose nothing, though they race to create the project" {
  plain_only
  mkfifo start
  exec 7<>start
  writers=()
  for writer in {1..16}; do
    {
      read -r <&7
      echo "$writer" | proj-db put p.bpdb shared
      echo "$writer" | proj-db put p.bpdb "own $writer"
      [ "$(proj-db cat p.bpdb "own $writer")" = "$writer" ]
    } 3>&- &
    writers+=($!)
  done
  seq 16 >&7
  for writer in "${writers[@]}"; do wait "$writer"; done
  [ "$(ask "SELECT count(*), max(version), count(DISTINCT digest) FROM versions WHERE stage = 'shared'")" = '16|16|16;' ]
  [ "$(proj-db ls p.bpdb | wc -l)" = 17 ]
  is_sound p.bpdb
}

@test "a full disk leaves the old stage and no other file" {
  plain_only
  mkdir small
  head -c 3000000 /dev/urandom >large
  fill='cp "$1" small/p.bpdb; chmod u+w small/p.bpdb; proj-db put small/p.bpdb sample large; status=$?; cp -r small after; exit $status'
  if unshare -rm mount -t tmpfs none small 2>/dev/null; then
    refuses 1 'cannot write small/p.bpdb: No space left' \
      unshare -rm bash -c "mount -t tmpfs -o size=300k none small; $fill" - "$DATA/version-1.bpdb"
    [ "$(ls -A after)" = p.bpdb ]
    essence after/p.bpdb | diff - <(essence "$DATA/version-1.bpdb")
    is_sound after/p.bpdb
    rm -r after
  fi
  refuses 1 'cannot write small/p.bpdb: File too large' bash -c "ulimit -f 300; $fill" - "$DATA/version-1.bpdb"
  [ "$(ls -A after)" = p.bpdb ]
  proj-db cat after/p.bpdb sample | cmp - "$SAMPLE"
  is_sound after/p.bpdb
}

@test "only a run that uses a project loads SQLite" {
  plain_only
  LD_DEBUG=files model-info "$SAMPLE" -o info 2>loaded
  run -1 grep -E 'libsqlite|libnettle' loaded
  LD_DEBUG=files model-info "$SAMPLE" -o p.bpdb:info 2>loaded
  grep -q libsqlite loaded
}
