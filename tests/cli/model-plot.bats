# model-plot, alone and at the end of a pipeline.
load common

KINDS=(shaded zebra gauss mean normals comb sections meridional)

setup_file() {
  export ROW=$BATS_FILE_TMPDIR/row.bpx
  make-shape kind=standing wall=cone twist=20 | topo-orient -q | blend-roll -q --radius 1 -o "$ROW"
}

plot() { model-plot --size 320x240 "$@"; }

# The signature, and then the width and height from the header.
is_png() { [ "$(od -An -tx1 -N24 "$1" | tr -d ' \n')" = "89504e470d0a1a0a0000000d49484452$(printf %08x%08x "$2" "$3")" ]; }

labels() { xmllint --xpath '//*[local-name()="text"]/text()' "$1"; }

# Three lenses stacked along x, as a table of points.
sections() {
  awk 'BEGIN { for (s = 0; s < 3; s++) { for (i = 0; i < 40; i++) { a = i * 6.283185307 / 40
    print 100 + 20 * s, 2 * sin(a) + 3 * s * cos(a), 20 * cos(a) } print "" } }' >lenses.txt
  sect-read -q --units mm --axis z lenses.txt
}

setup() {
  plain_only # the unit tests run this code under the sanitizers
  cd "$BATS_TEST_TMPDIR" || return
}

@test "each kind of picture is a PNG of its own, the same at any thread count" {
  for kind in "${KINDS[@]}"; do
    plot --show "$kind" --title same --threads 1 "$ROW" -o "$kind.png"
    is_png "$kind.png" 320 240
    plot --show "$kind" --title same --threads 3 <"$ROW" | cmp - "$kind.png"
  done
  [ "$(cksum ./*.png | cut -d' ' -f1 | sort -u | wc -l)" = ${#KINDS[@]} ]
}

@test "SVG keeps names, units and keys as text, in any locale" {
  plot "$ROW" --title $'Läufer <1> & \xff' -o shaded.SVG
  labels shaded.SVG >text
  for label in 'Läufer &lt;1&gt; &amp; ?' pressure suction fillet '[0-9]* mm'; do grep -qx "$label" text; done
  plot "$ROW" --show mean --range 0.05 -o mean.svg
  labels mean.svg >text
  for label in mm⁻¹ convex −0.025 0.05; do grep -qx "$label" text; done
  xmllint --xpath 'substring-after(//*[local-name()="image"]/@*[local-name()="href"], ",")' mean.svg | base64 -d >image
  is_png image 320 240
  use_decimal_comma
  plot "$ROW" --show mean --range 0.05 --format svg | cmp - mean.svg
}

@test "it draws the blade upright, unless another body or view is asked for" {
  plot "$ROW" --report blade.json -o blade.png
  holds blade.json '.bodies == ["blade"], .up[0] > 0.8'
  plot "$ROW" --body fluid,blade --view -y --up z --report both.json -o both.png
  holds both.json '.bodies == ["fluid", "blade"], .view == [0, -1, 0], .up == [0, 0, 1]'
  plot "$ROW" --view leading --report leading.json -o leading.png
  holds leading.json '.view[2] > 0.5'
  plot "$ROW" --at fillet --zoom 4 --report close.json -o close.png
  holds close.json ".scale | close(4 * $(jq .scale blade.json); 1e-9)"
}

@test "the fluid is open towards the eye, and faces can be hidden" {
  plot "$ROW" --body fluid --opaque --report closed.json -o closed.svg
  plot "$ROW" --body fluid --report open.json -o open.svg
  holds open.json ".triangles < $(jq .triangles closed.json)"
  plot "$ROW" --body fluid --opaque --hide shroud,inlet -o hidden.svg
  [ "$(labels closed.svg | grep -cxE 'shroud|inlet|hub')" = 3 ]
  [ "$(labels hidden.svg | grep -xE 'shroud|inlet|hub')" = hub ]
}

@test "the colour scale suits the skin, not the edges and the fillet" {
  plot "$ROW" --show mean --report blade.json -o mean.png
  holds blade.json '.range > 0.005 and .range < 0.1'
  make-shape kind=sphere hub_radius=20 | plot --show gauss --report ball.json -o gauss.png
  holds ball.json '.range | close(0.003; 1e-9)'
}

@test "a passage's walls are found from its faces" {
  plot "$ROW" --show meridional -o row.svg
  [ "$(labels row.svg | grep -cxE 'hub|shroud|blade|fillet|radius \(mm\)')" = 5 ]
}

@test "sections are drawn before there is a body" {
  sections >lenses.bpx
  for kind in shaded comb sections meridional; do plot --show "$kind" lenses.bpx -o "$kind.svg"; done
  [ "$(labels sections.svg | grep -c '^section [123]$')" = 3 ]
  plot --show sections --sections 2 --report two.json lenses.bpx -o two.png
  holds two.json '.sections == ["section 1", "section 3"]'
  refuses 1 "'blade' has none; .*skin-fair" plot --show zebra lenses.bpx
}

@test "what cannot be drawn is refused, with what would work" {
  refuses 1 "no body 'vane'; the model has .*'fluid'" plot --body vane "$ROW"
  refuses 1 "'rim' is neither a role nor" plot --hide rim "$ROW"
  refuses 1 'no face of blade has the role inlet' plot --at inlet "$ROW"
  make-shape kind=box >box.bpx
  refuses 1 'no axis' plot --show meridional box.bpx
  refuses 1 'no blade to go by' plot --view tip box.bpx
  BLADEPIPE_FONT=box.bpx refuses 1 'box.bpx: cannot be read as a font' plot box.bpx
  refuses 2 'cannot write .jpg' plot box.bpx -o box.jpg
  [ ! -e box.jpg ]
  refuses 2 'along the line of sight' plot box.bpx --view z --up -z
  for option in size=10x10 size=big view=0,0,0 view=hub up=w at=1,2 at=1,2,3,4 zoom=0 range=-1 sections=201; do
    refuses 2 "[-]-${option%=*} takes" plot box.bpx "--$option"
  done
  plot box.bpx --at 1e6,0,0 --range 1 -o empty.png 2>notes
  grep -q 'no face is in the frame' notes
  grep -q 'range does nothing' notes
}

@test "real sheets, wires and points are drawn" {
  need_corpus
  iges-read -q "$CORPUS/cad/napa-hull-untrimmed.igs" | plot --show normals -o sheet.png
  iges-read -q "$CORPUS/cad/ansys-mapdl-points.igs" | plot -o points.png
  iges-read -q "$CORPUS/cad/iges5x-104-conic.igs" | plot --show comb -o wire.png
  for picture in sheet points wire; do is_png "$picture.png" 320 240; done
}
