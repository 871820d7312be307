# blade-studio's page in headless Chromium; the scenarios are in tests/studio. $BP_CHROMIUM names another browser.
load common

scenario() {
  ! is_sanitized || skip "the page is the same in every build"
  command -v "${BP_CHROMIUM:-chromium}" >/dev/null || skip "no Chromium"
  command -v node >/dev/null || skip "no node"
  "$SOURCE/tests/studio/install" || skip "the npm packages cannot be installed"
  cp "$SOURCE/contrib/examples/fan/fan.xml" original.xml
  cat original.xml >fan.xml
  HOME=$PWD timeout 600 node "$SOURCE/tests/studio/scenarios.js" "$1" 3>&-
}

@test "a drag in each editor, typed values, undo and save give blade-stack that design" { scenario editors; }
@test "impossible edits and a changed file are told in place, and names stay text" { scenario refusals; }
@test "roles, zebra stripes, curvature and the fillet are drawn" { scenario shading; }
@test "the viewer draws a stage's material and free edges" { scenario viewer; }
