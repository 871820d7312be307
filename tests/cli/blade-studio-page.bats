# blade-studio's page in headless Chromium; the scenarios are in tests/studio. $BP_CHROMIUM names another browser.
load common

setup_file() {
  cd "$BATS_FILE_TMPDIR" || return
  if is_sanitized; then
    echo 'the page is the same in every build' >skipped
  elif ! command -v "${BP_CHROMIUM:-chromium}" >/dev/null || ! command -v node >/dev/null; then
    echo 'no Chromium, or no node' >skipped
  elif [ "$(node -p 'parseInt(process.versions.node)')" -lt 20 ]; then
    echo 'Playwright needs Node.js 20 or later' >skipped
  elif ! "$SOURCE/tests/studio/install"; then
    echo 'the npm packages cannot be installed' >skipped
  else
    cp "$SOURCE/contrib/examples/fan/fan.xml" .
    timeout 800 node "$SOURCE/tests/studio/scenarios.js" 3>&-
  fi
}

scenario() {
  [ ! -e "$BATS_FILE_TMPDIR/skipped" ] || skip "$(cat "$BATS_FILE_TMPDIR/skipped")"
  diff - "$BATS_FILE_TMPDIR/$1/verdict" <<<passed
}

@test "a drag in each editor, typed values, undo and save give blade-stack that design" { scenario editors; }
@test "impossible edits and a changed file are told in place, and names stay text" { scenario refusals; }
@test "roles, zebra stripes, curvature and the fillet are drawn" { scenario shading; }
@test "the viewer draws a stage's material and free edges" { scenario viewer; }
