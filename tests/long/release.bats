# The ways in which users get the product. Each is built from nothing, and then used with its source gone.
load ../cli/common

setup_file() {
  export MAKEFLAGS TARBALL
  MAKEFLAGS=-j$(nproc)
  make -s -C "$BP_BUILD" dist >/dev/null
  TARBALL=$(echo "$BP_BUILD"/bladepipe-*.tar.gz)
  make-shape --iges kind=plate >"$BATS_FILE_TMPDIR/export.igs"
  make-shape --answers kind=plate >"$BATS_FILE_TMPDIR/answers.json"
}

# build_in SOURCE: installs in ./prefix, and removes SOURCE.
build_in() {
  local prefix=$PWD/prefix
  (cd "$1" && ./configure --prefix="$prefix" CFLAGS=-O2 && make install) >build.log 2>&1 || { cat build.log && false; }
  rm -rf "$1"
}

# works_in PREFIX: the main job, by the programs, through a project and by the library.
works_in() {
  local PATH=$1/bin:/usr/bin:/bin library flags
  export SOURCE_DATE_EPOCH=0
  iges-read "$BATS_FILE_TMPDIR/export.igs" | topo-orient | blend-roll --radius 1 -o part.bpdb:filleted
  iges-write part.bpdb:filleted -o programs.igs
  # shellcheck disable=SC2016 # jq's variable
  iges-read programs.igs | model-info --check --json | holds - '.bodies[0].volume - $exact[0].volume |
    close((1 - 3.14159 / 4) * $exact[0].perimeter; 0.03)' --slurpfile exact "$BATS_FILE_TMPDIR/answers.json"
  blade-stack "$1/share/bladepipe/examples/fan/fan.xml" | skin-fair | model-plot -o fan.png
  [ -s "$1/share/bash-completion/completions/blend-roll" ]

  zcat -f "$1"/share/man/man3/bladepipe.3* | c_example >example.c
  library=$(dirname "$(find "$1" -name libbladepipe.so)")
  read -ra flags < <(PKG_CONFIG_PATH=$library/pkgconfig pkg-config --cflags bladepipe --libs \
    --define-variable=prefix="$1")
  cc example.c "${flags[@]}" -Wl,-rpath,"$library" -o example
  ./example "$BATS_FILE_TMPDIR/export.igs" library.igs
  cmp programs.igs library.igs
}

@test "the tarball installs and works" {
  tar -xf "$TARBALL"
  build_in bladepipe-*
  works_in "$PWD/prefix"
}

@test "a clone installs and works" {
  git -C "$SOURCE" rev-parse --git-dir >/dev/null || skip "the source is not a git repository"
  git clone -q "file://$SOURCE" clone
  autoreconf -i clone 2>/dev/null
  build_in clone
  works_in "$PWD/prefix"
}

@test "the Debian package works, and depends on the libraries that are loaded late" {
  command -v dh >/dev/null || skip "debhelper is not installed"
  package=$("$SOURCE/contrib/debian/build" "$TARBALL" "$PWD")
  for library in libxml2 libopenblas libarchive libpng libfreetype libsqlite3 libnettle libmicrohttpd libjs-three; do
    dpkg-deb --field "$package" Depends | grep -q "$library"
  done
  dpkg-deb --extract "$package" root
  works_in "$PWD/root/usr"
}

@test "make distcheck passes" {
  # The tests that it runs are bats files too, and must not take this run's settings for their own.
  env -i PATH=/usr/local/bin:/usr/bin:/bin HOME="$HOME" make -C "$BP_BUILD" "$MAKEFLAGS" distcheck >log 2>&1 ||
    { tail -n 100 log && false; }
  grep -E '^[1-9][0-9]* passed, 0 failed' log
}
