# The commands of bladepipe-tutorial(7) and bladepipe-make(7), with nothing of the source tree but what is installed.
load common
load study

setup_file() {
  ! is_sanitized || return 0
  local stage=$BATS_FILE_TMPDIR/stage
  make -s -C "$BP_BUILD" install-data DESTDIR="$stage" prefix=/opt/bp >/dev/null
  PKG_CONFIG_PATH=$(dirname "$(find "$stage" -name bladepipe.pc)")
  sed -i "s|^prefix=.*|prefix=$stage/opt/bp|" "$PKG_CONFIG_PATH/bladepipe.pc"
  export PKG_CONFIG_PATH
}

examples() { sed -n '/^\.EX/,/^\.EE/{/^\./d; s/\\-/-/g; s/\\e/\\/g; p}' "$SOURCE/man/$1"; }

@test "the tutorial's commands run, and its study finds what it says" {
  need_solvers
  examples bladepipe-tutorial.7 >tutorial.sh
  PATH=${PATH//"$STUDY:"/} bash -e -o pipefail tutorial.sh >said
  grep -Eq '^radius 1.5 mm, edge radius 2.8 mm: 0.24' said
  proj-db cat study.bpdb results.csv -o results.csv
  [ "$(cut -d, -f5 results.csv | xargs)" = 'verdict allowed best' ]
  tail -n +2 results.csv | sort -c -t, -k4,4gr
  # The mass is that of the metal alone.
  model-info --json study.bpdb:best | holds - "(.bodies[0].volume - $(model-info --json study.bpdb:sector |
    jq '.bodies[0].volume')) * 4.43e-3 | close($(awk -F, '/best/ { print $3 }' results.csv); 1e-3)"
  grep -q PNG plot.png
  step-read best.stp | model-info --json | holds - '[.bodies[] | [.name, .roles.fillet > 0]] == [["sector", true], ["fluid", true]]'
}

@test "the example in bladepipe-make(7) runs, and all the examples and workflows are installed" {
  ! is_sanitized || skip
  examples bladepipe-make.7 >Makefile
  make-shape --iges kind=plate >export.igs
  make -s -j2
  [ "$(sort -gu volumes.txt | tee sorted | wc -l)" = 3 ]
  cmp sorted volumes.txt
  for folder in examples make study; do
    diff -r -x '.*' -x Makemodule.am -x setup.cfg -x '*.bpx' -x '*.stp' -x '*.png' \
      "$SOURCE/contrib/$folder" "$(pkg-config --variable=pkgdatadir bladepipe)/$folder"
  done
}
