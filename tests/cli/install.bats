# The installed product: library, header, schema, manual and completion.
load common

setup_file() {
  export STAGE=$BATS_FILE_TMPDIR/stage
  MAKEFLAGS='' make -s -C "$BP_BUILD" install DESTDIR="$STAGE" prefix=/opt/bp >/dev/null
}

installed() {
  find "$STAGE" -name "$1" | grep .
}

@test "the example in bladepipe(3) builds against the installed library, and matches the programs in any locale" {
  c_example <"$(installed bladepipe.3)" >example.c
  printf '#include <locale.h>\n__attribute__((constructor)) static void localise(void) { setlocale(LC_ALL, ""); }\n' >locale.c
  library=$(dirname "$(installed libbladepipe.so)")
  read -ra flags < <(PKG_CONFIG_PATH=$library/pkgconfig pkg-config --define-prefix --cflags --libs bladepipe)
  if is_sanitized; then flags+=('-fsanitize=address,undefined' -no-pie); fi
  cc -std=c99 -pedantic -Wall -Wextra -Werror example.c locale.c "${flags[@]}" -Wl,-rpath,"$library" -o example

  export SOURCE_DATE_EPOCH=0
  PATH=$(dirname "$(installed iges-read | grep /bin/)"):$PATH
  make-shape --iges kind=plate >in.igs
  iges-read in.igs | topo-orient | blend-roll --radius 1 | iges-write -o programs.igs
  use_decimal_comma
  ./example in.igs library.igs
  cmp programs.igs library.igs
  refuses 1 '^cannot read missing.igs' ./example missing.igs library.igs
}

@test "the library exports just what its header declares and its manual describes" {
  nm -D --defined-only "$(installed libbladepipe.so)" | awk '{ print $3 }' | sort >exported
  for page in bladepipe.h bladepipe.3; do
    grep -v ^typedef "$(installed "$page")" | grep -oE '\bbp_[a-z_]+\(' | tr -d '(' | sort -u | diff - exported
  done
}

@test "every option in a program's --help is in its manual page" {
  installed bpx.rng
  for program in "$STAGE"/opt/bp/bin/*; do
    sed 's/\\-/-/g' "$(installed "${program##*/}.1")" "$(installed bladepipe.7)" >manual
    "$program" --help | sed -nE 's/^  (-., )?(--[a-z-]+).*/\2/p' >options
    grep -qx -- --version options
    while read -r option; do grep -E -- "^\.[BI]+R? .*$option\b" manual; done <options
  done
}

@test "bash completes options and their choices" {
  # shellcheck source=contrib/completion.bash
  source "$(installed blend-roll | grep completions)"
  _bladepipe blend-roll --e ''
  [ "${COMPREPLY[*]}" = --edge-radius ]
  _bladepipe blend-roll '' --at
  [ "${COMPREPLY[*]}" = 'hub shroud both' ]
  _bladepipe proj-db un proj-db
  [ "${COMPREPLY[*]}" = unpack ]
}

@test "the installed blade-studio serves its page and the fan" {
  cp "$SOURCE/contrib/examples/fan/fan.xml" .
  mkfifo address
  timeout 120 "$STAGE/opt/bp/bin/blade-studio" --no-open fan.xml >address 3>&- &
  read -r url <address
  curl -qsf --noproxy '*' "$url" -o page "${url}main.js" -o script "${url}state" -o state || true
  kill $!
  wait $!
  grep -q '<title>blade-studio</title>' page
  grep -q startEditor script
  holds state '.scene.bodies[0].name == "blade"'
}
