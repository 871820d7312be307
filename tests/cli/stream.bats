# The stream as other tools see it, and model-info.
load common

SAMPLE=$SOURCE/tests/data/version-1.bpx

validate() {
  xmllint --huge --noout --relaxng "$SOURCE/lib/format/stream/bpx.rng" "$@"
}

@test "a version-1 stream opens, and model-info measures it" {
  model-info --json --faces --check "$SAMPLE" >info.json
  holds info.json '.name == "sampler\t100%25", .blades == 7, .sound, .axis == {origin: [1, 2, 3], direction: [0, 0.6, 0.8]}'
  holds info.json '[.bodies[] | [.name, .kind, .faces, .free_edges, .shells]] ==
    [["ball", "solid", 2, 0, 2], ["card", "sheet", 1, 4, 1], ["marks", "wire", 0, 0, 0]]'
  holds info.json '.bodies[0] | (.volume / (1 | atan) | close(4 * 4 / 3 * 7; 1e-8)), (.area / (1 | atan) | close(80; 1e-8))'
  holds info.json '.bodies[0] | .names == ["<\"Läufer\" & 叶片>"], .roles == {cavity: 1}, .colour == [1, 0.5, 0]'
  holds info.json '.bodies[1] | .volume == 0, (.face_list[0] | .number == 3, .surface == "plane", (.area | close(12; 1e-12)))'
  holds info.json '.bodies[1].box | (.low[0] | near(5; 1e-9)), (.high[1] | near(4; 1e-9))'
  holds info.json '.bodies[2] | .curves == 1, .points == 1, .tolerance == 2e-9'
  holds info.json '.history == [{program: "sampler", version: "1", options: {radius: "2", between: ["hub", "pressure,suction"]}}]'
}

@test "a version-1 stream with sections, walls and a graded field opens, and so does a version-1 design" {
  local graded=$SOURCE/tests/data/version-1-graded.bpx
  validate "$graded"
  model-info --json --check "$graded" |
    holds - '.sound, .blades == 12, (.bodies[0] | .name == "blade", (.volume | close(6232.536; 1e-6)))'
  model-info "$graded" | tr -s ' ' | grep -cxE ' (stack blade: 2 sections, 16 points|(hub|shroud) 2 points)' | grep -x 3
  mesh-write -q --format vtu --ascii "$graded" | grep 'Name="Al6061"' >/dev/null
  blade-stack "$SOURCE/tests/data/version-1.xml" --report report.json -o /dev/null
  holds report.json '[.sections[] | .name, (.inlet, .exit, .stagger, .chord | round)] ==
    ["hub", 50, 20, 35, 40, "tip", 60, 45, 53, 36]'
}

@test "model-info's text gives the same facts" {
  model-info --faces --check "$SAMPLE" >info.txt
  for line in 'model +sampler\?100%25' 'solid ball' ' +volume +29\.32153.* mm\^3' ' +voids +1' ' +roles +periodic-1 1' \
    ' +face 3 \(periodic-1\): plane, 12 mm\^2' ' +made by +sampler --radius 2 --between hub pressure,suction \(1\)' \
    'Every body is sound\.'; do
    grep -Ex "$line" info.txt
  done
}

@test "model-info's box is that of the trimmed faces" {
  need_judge
  make-shape --iges kind=standing wall=cone twist=20 | iges-read | topo-orient -o model.bpx
  iges-write model.bpx --body blade -o blade.igs
  judge blade.igs >judged.json
  # shellcheck disable=SC2016
  model-info --json model.bpx | holds - '.bodies[] | select(.name == "blade").box | .low + .high |
    to_entries[] | .value - $judged[0].box[.key] | near(0; 0.05)' --slurpfile judged judged.json
}

@test "model-info --check refuses a solid that is inside out or open" {
  sed 's|<use face="1"/>|<use face="1" reversed="true"/>|' "$SAMPLE" >inside-out.bpx
  refuses 1 "^model-info: .*ball" model-info --check inside-out.bpx
  sed 's|kind="sheet"|kind="solid"|' "$SAMPLE" >open.bpx
  refuses 1 "^model-info: .*card" model-info --check --json open.bpx
}

@test "every stage's stream fits the schema, and a wrong one does not" {
  make-shape --iges kind=standing wall=cone | iges-read | tee 1.bpx | topo-orient | tee 2.bpx | blend-roll -o 3.bpx
  validate "$SAMPLE" 1.bpx 2.bpx 3.bpx
  sed 's|<edge curve="1"|<edge curve="0"|' "$SAMPLE" >wrong.bpx
  run -3 validate wrong.bpx
}

@test "a stream that other XML tools have rewritten reads the same" {
  model-info --json --faces "$SAMPLE" >expected.json
  xmllint --format "$SAMPLE" >indented.bpx
  xmllint --c14n "$SAMPLE" >canonical.bpx
  xmllint --encode UTF-16 "$SAMPLE" >wide.bpx
  xmllint --encode ISO-8859-1 "$SAMPLE" >latin.bpx
  sed '1s/^/\xef\xbb\xbf/; s/$/\r/; s/<faces>/&<!-- checked -->/' "$SAMPLE" >windows.bpx
  for stream in *.bpx; do model-info --json --faces "$stream" | cmp - expected.json; done
}

@test "the steps hand on what they do not use" {
  later='<walls units="mm"><hub>0 100 &amp; more</hub></walls>'
  { make-shape kind=plate | sed '$d' && echo "$later</bladepipe-model>"; } | topo-orient | blend-roll -o out.bpx
  grep -Fx "$later" out.bpx
  validate out.bpx
}

@test "foreign, cut-off and newer streams are refused, in one line each" {
  make-shape --iges kind=box >box.igs
  head -c 3000 "$SAMPLE" >cut.bpx
  sed '2s/version="1"/version="2"/' "$SAMPLE" >newer.bpx
  sed 's/UTF-8/US-ASCII/' "$SAMPLE" >miscoded.bpx
  gzip <"$SAMPLE" >packed.bpx
  echo '<html/>' >page.bpx
  cat "$SAMPLE" "$SAMPLE" >twice.bpx
  while read -r file message; do
    run -1 model-info "$file"
    [[ ${#lines[@]} == 1 && $output == "model-info: $file"*"$message"* ]]
  done <<'END'
box.igs an IGES file; use iges-read
cut.bpx is cut off after 3000 bytes
newer.bpx version 2
miscoded.bpx bad XML
packed.bpx is not a model stream
page.bpx is not a model stream
twice.bpx bad XML
END
}
