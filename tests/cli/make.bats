# The pattern rules of bladepipe-make(7), through files and through a project.
# shellcheck disable=SC2016 # make's variables
load common

setup() {
  ! is_sanitized || skip "the rules are the same"
  cd "$BATS_TEST_TMPDIR" || return
  unset MAKEFLAGS MAKELEVEL
  export SOURCE_DATE_EPOCH=0
  make-shape --iges kind=plate >a.igs
}

# makefile LINE...
makefile() { printf '%s\n' "$@" "include $SOURCE/contrib/make/bladepipe.mk" >Makefile; }

# runs 'PROGRAM...' [ARGUMENT...]: make runs just those.
runs() {
  local ran
  ran=$(make "${@:2}" | sed -nE '/^proj-db digest/d; s/^([a-z]+-[a-z]+) .*/\1/p' | sort | xargs)
  [ "$ran" = "$1" ] || { echo "make ${*:2} ran: $ran" && false; }
}

# The goal hands its radius down to the step.
rebuilds_what_changed() {
  make-shape --iges kind=plate span=30 >b.igs
  makefile "$1" 'R = 1' 'all: out/a.sewn.filleted.stp out/a.sewn.json out/b.sewn.json' \
    'out/a.sewn.filleted.stp: BLEND_ROLL_FLAGS = --radius $(R)'
  runs 'blend-roll iges-read iges-read model-info model-info step-write topo-orient topo-orient' -j8
  iges-read a.igs | topo-orient | blend-roll --radius 1 | step-write | cmp - out/a.sewn.filleted.stp
  touch a.igs
  runs 'blend-roll step-write' -n R=2
  make -q
  runs 'blend-roll step-write' -j8 R=2
  make-shape --iges kind=plate span=20 >b.igs
  touch -d 2001-01-01 b.igs
  runs 'iges-read model-info topo-orient' -j8 R=2
}

@test "files are rebuilt where an input or an option changed, and only there" {
  rebuilds_what_changed ''
  rm out/b.sewn.bpx
  runs 'topo-orient' out/b.sewn.json
  runs 'iges-read model-info topo-orient' -B out/b.sewn.json
  run -2 make R=500
  run -2 make R=500
}

@test "so are stages, and one that was removed or overwritten" {
  rebuilds_what_changed "BP_PROJECT = -it's a.bpdb"
  project="./-it's a.bpdb"
  [ -z "$(find out -name '*.bpx')" ]
  proj-db rm "$project" b.sewn
  runs 'topo-orient' out/b.sewn.json
  topo-orient "$project:a" -o "$project:b.sewn"
  runs 'topo-orient' out/b.sewn.json
  rm "$project"
  runs 'iges-read proj-db topo-orient' out/b.sewn.bpx
  iges-read b.igs | topo-orient | cmp - out/b.sewn.bpx
}

@test "steps of the user's own run side by side on a stage made elsewhere" {
  iges-read a.igs | topo-orient -o p.bpdb:given
  makefile 'BP_PROJECT = p.bpdb' 'BP_GIVEN = given' '$(foreach r,1 2 3,$(eval BP_STEP.r$r = blend-roll --radius $r))' \
    'all: out/given.r1.stage out/given.r2.stage out/given.r3.stage'
  runs 'blend-roll blend-roll blend-roll' -j8
  [ "$(proj-db query --plain p.bpdb 'SELECT stage FROM stages JOIN bodies USING (id) ORDER BY volume' | xargs)" = \
    'given given.r1 given.r2 given.r3' ]
  make-shape kind=plate span=20 | topo-orient -o p.bpdb:given
  runs 'blend-roll' out/given.r2.stage
}

@test "the files that a set of sections or an option names are inputs" {
  blade-stack "$SOURCE/contrib/study/rotor.xml" | sect-write -o set.inf
  cp set_hub.curve 'my hub.curve'
  makefile "ROW_BUILD_FLAGS = --units mm --hub 'my hub.curve'" 'all: out/set.skinned.row.bpx'
  runs 'row-build sect-read skin-fair'
  echo >>set_profile.curve
  runs 'sect-read'
  echo >>'my hub.curve'
  runs 'row-build'
}

@test "names stay text, and no source is replaced or taken for a result" {
  name="-it's \"\$(touch x)\"; y"
  mv a.igs "./$name.igs"
  makefile
  runs 'iges-read iges-write' "out/$name.igs"
  runs 'iges-read iges-write' "out/$name.igs" BP_PROJECT=p.bpdb
  [ "$(proj-db query --plain p.bpdb 'SELECT stage FROM stages')" = "$name" ]
  [ ! -e x ]
  refuses 2 'folder of its own' make BP_OUT=. a.igs
  cp "./$name.igs" b.sewn.igs
  refuses 2 'named like the result' make out/b.sewn.stp
}
