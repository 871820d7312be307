# blade-stack as its users run it. tests/unit/test_design.c measures the geometry.
load common

EXAMPLES=$SOURCE/contrib/examples

setup() {
  plain_only # the unit tests run this code under the sanitizers
  cd "$BATS_TEST_TMPDIR" || return
  cat >design.xml <<EOF
<blade-design version="1" units="mm" blades="24">
  <stack points="50,90,0 50,170,0"/>
  <section name="hub">
    <stream points="0,100 100,100"/>
    <camber inlet="50" exit="20" stagger="35" chord="40"/>
    <thickness leading="0.03" leading-at="0.03" max="0.08" max-at="0.4" trailing="0.015" trailing-at="0.98"/>
  </section>
  <section name="tip">
    <stream points="0,160 100,160"/>
    <camber inlet="60" exit="45" stagger="52" chord="40"/>
    <thickness leading="0.02" leading-at="0.03" max="0.05" max-at="0.4" trailing="0.012" trailing-at="0.98"/>
  </section>
</blade-design>
EOF
}

# figures ARGUMENT...: blade-stack's report.
figures() { blade-stack -q -o /dev/null --report - "$@"; }
volumes() { skin-fair -q | model-info --json | jq -c '[.bodies[].volume]'; }
# spoilt FILE SCRIPT PATTERN: what the sed SCRIPT makes of FILE is refused so.
spoilt() {
  sed "$2" "$1" >"bad.${1##*.}"
  refuses 1 "bad.${1##*.}:$3" blade-stack -q "bad.${1##*.}"
}

# iges RECORD...: a file in inches with those entities.
iges() {
  local number=0 record
  printf '%-72sS%7d\n' '' 1
  printf '%-72sG%7d\n' '1H,,1H;,1Ha,1Ha,1Ha,1Ha,32,38,6,308,15,1Ha,1.,1,2HIN,1,1.,' 1 '15H20000101.000000,1.E-6,10.,,,11,0;' 2
  for record; do
    number=$((number + 1))
    printf '%8d%8d%48s00000000D%7d\n%8d%16s%8d%8d%32sD%7d\n' "${record%%,*}" $number '' $((2 * number - 1)) \
      "${record%%,*}" '' 1 0 '' $((2 * number))
  done
  number=0
  for record; do
    number=$((number + 1))
    printf '%-64s%8dP%7d\n' "$record;" $((2 * number - 1)) $number
  done
  printf 'S%7dG%7dD%7dP%7d%40sT%7d\n' 1 2 $((2 * $#)) $# '' 1
}

segment() { printf 'New Segment\nCurveType=Linear\nBegin Data\n( %s )\n( %s )\nEnd Data\nEnd Segment\n' "$1" "$2"; }
block() { printf 'Begin %s\n%s\nEnd %s\n' "$1" "$2" "$1"; }

# A radial wheel between two planes, whose blades are logarithmic spirals of 45 degrees, 2 mm thick.
bgi() { cat "$SOURCE/tests/data/impeller.bgi"; }

# rtzt LETTER [TURN]: the same main blade, with the walls ahead and behind, and a splitter whose theta has TURN added.
rtzt() {
  awk -v letter="$1" -v turn="${2:-0}" 'BEGIN {
    print 7; print 1
    for (blade = 0; blade < 2; blade++) {
      print blade / 2; print 2, letter
      for (span = 0; span < 2; span++) {
        print span, 36
        for (r = 20; r <= 90; r += 2)
          printf "%d %.12f %d %d\n", r, log(r / 30) + blade * turn, 10 - 10 * span, (r >= 30 + 20 * blade && r <= 80) * 2
      }
    }
  }'
}

@test "a design becomes a filleted blade and its fluid, with the same bytes however it is run" {
  blade-stack design.xml --report report.json -o sections.bpx
  holds report.json '.sections[1] | .name == "tip", (.inlet | near(60; 1e-9)), (.exit | near(45; 1e-9)),
    (.chord | near(40; 1e-6)), (.solidity | close(40 * 24 / 320 / 3.14159265; 1e-6)), (.thickness | close(2; 1e-3))'
  xmllint --noout --relaxng "$SOURCE/lib/format/stream/bpx.rng" sections.bpx
  skin-fair sections.bpx | row-build | blend-roll --radius 1 | model-info --check --json |
    holds - '[.bodies[].name] == ["blade", "fluid"], ([.bodies[].volume] | add | close(15600 * 100 * 3.14159265 / 24; 1e-5))'
  blade-stack --threads 3 <design.xml | cmp - sections.bpx
  use_decimal_comma
  blade-stack design.xml | cmp - sections.bpx
}

@test "--set changes, adds and removes values, and --save-design keeps them" {
  figures design.xml --set hub.camber.inlet=44 --set 2.camber.solidity=0.5 --set blades=12 --set '*.thickness.max=0.1' \
    --set stack.lean=10 --set hub.camber.stagger= --set hub.camber.chord=1in --save-design saved.xml >set.json
  holds set.json '(.sections[0] | (.stagger | near(32; 1e-6)), (.chord | near(25.4; 1e-6)), (.thickness | close(2.54; 1e-3))),
    (.sections[1] | (.chord | close(160 * 3.14159265 / 12; 1e-6)), .stacking_point[1] > 10)'
  figures saved.xml | cmp - set.json
  xmllint --noout --relaxng "$SOURCE/lib/format/design/design.rng" saved.xml "$EXAMPLES"/*/*.xml
  figures "$EXAMPLES/compressor/compressor.xml" --set splitter.start=0.9 --set 'hub.points=-15,12 20,18 40,50 40,66' \
    --set hub.thickness.leading-ratio=1 | holds - '.sections[5].chord < 10'
  refuses 2 'SECTION.ELEMENT.ATTRIBUTE=VALUE' blade-stack design.xml --set hub.camber.inlet
  refuses 1 "no section or element 'mid'; the sections are hub, tip" blade-stack design.xml --set mid.camber.inlet=1
  refuses 1 "no attribute 'inlte' .is 'inlet' meant" blade-stack design.xml --set hub.camber.inlte=1
  refuses 1 "design.xml:5: inlet is 'steep'" blade-stack design.xml --set hub.camber.inlet=steep
}

@test "a design in inches is the same blade" {
  figures design.xml --set units=in | holds - '.sections[0] | (.chord | close(1016; 1e-7)), (.stacking_point[0] | close(2540; 1e-9))'
}

@test "stream and stacking curves come from IGES files beside the design" {
  mkdir folder
  iges 110,0,4,0,0,4,1 110,0,4,4,0,4,1 >folder/hub.igs
  iges 110,9,9,9,8,8,8 110,4,6,0,0,6,0 >folder/tip.igs
  iges 110,3,0,2,7,0,2.4 >folder/stack.igs
  sed 's/points="0,100 100,100"/iges="hub.igs"/; s/points="50,90,0 50,170,0"/iges="stack.igs"/
    s/points="0,160 100,160"/iges="tip.igs" curve="2" axis="x" reverse="true"/' design.xml >folder/design.xml
  figures folder/design.xml | holds - '[.sections[].stacking_point[] * 1e4 | round / 1e4] == [101.6, 0, 53.34, 152.4, 0, 58.42]'
  refuses 1 'design.xml:9: the 2 curves of .* form no chain' blade-stack folder/design.xml --set tip.stream.curve=
  refuses 1 'design.xml:4: .*none.igs' blade-stack folder/design.xml --set hub.stream.iges=none.igs
}

@test "a fault in the file is refused with its line and cause" {
  spoilt design.xml '5s/camber/cambre/' "5: <section> has no element <cambre> .is 'camber' meant"
  spoilt design.xml '6s/max-at/max_at/' "6: <thickness> has no attribute 'max_at' .is 'max-at' meant"
  spoilt design.xml '5s/exit="20"//' "5: <camber> needs 'exit'"
  spoilt design.xml '5s/"35"/"35,5"/' '5: .*the decimal mark is a point'
  spoilt design.xml '5s/"50"/"95"/' '5: inlet is 95; it must be from'
  spoilt design.xml '5s/chord/solidity="1" chord/' "5: .*no 'solidity' beside 'chord'"
  spoilt design.xml '5p' '6: .*a second <camber>'
  spoilt design.xml '2s/,0 / /' '2: point 1 .*each is z,r,theta'
  spoilt design.xml '8s/tip/hub/' "8: the section at line 3 is called 'hub' too"
  spoilt design.xml '8,12d' '1: a blade needs two or more sections'
  spoilt design.xml '1s/"1"/"2"/' '1: this release reads version 1'
  spoilt design.xml '7d' '12: bad XML'
}

@test "a blade that cannot be is refused with the line and the cause" {
  spoilt design.xml '9s/100,160/100,80/' '9: this stream curve crosses the one at bad.xml:4, near z = 75, r = 100'
  spoilt design.xml '9s/0,160 100,160/100,160 0,160/' '9: .*runs against'
  spoilt design.xml '9s/160/100/g' '9: .*the same stream curve'
  spoilt design.xml '2s/170/150/' "2: the stacking curve misses the stream surface of section 'tip'"
  spoilt design.xml '5s/"40"/"140"/' "5: section 'hub' is longer than its stream curve: it needs 114.7 mm of the 100"
  spoilt design.xml '2s/50,/90,/g' "5: section 'hub' is longer than its stream curve allows: .* beyond the outlet"
  spoilt design.xml '6s/"0.015"/"-0.01"/' '6: the sides cross at position 0.98'
  spoilt design.xml '6s/leading=.*"/controls="0,0 0,0.1 0.5,-0.2 1,0.1 1,0"/' "6: the sides of section 'hub' cross .*not above 0"
  spoilt design.xml '5s/inlet.*"35"/controls="0,0 1,2 1.1,2 2,0"/; 6s/"0.08"/"0.6"/' '6: the sides .* cross .*bends more tightly'
  spoilt design.xml '5s/inlet.*"35"/controls="0,0 3,1 -2,1 1,0"/' '5: .*does not run downstream'
  spoilt design.xml '6s/"0.08"/"8"/' '6: .* thick and only .* long; thickness is a fraction of the chord'
  spoilt design.xml '6s/"0.08"/"0.02"/' '6: max is 0.02, which is less than the leading'
}

@test "an external entity is not loaded" {
  mkfifo entity
  spoilt design.xml '1s/^/<!DOCTYPE blade-design [<!ENTITY x SYSTEM "entity">]>/; 7s/^/\&x;/' '1: .*DOCTYPE is not accepted'
  spoilt design.xml '1s/^/<!DOCTYPE blade-design SYSTEM "entity">/' '1: .*DOCTYPE is not accepted'
}

@test "a .bgi gives the blade that it describes, in either hand" {
  bgi >wheel.bgi
  figures wheel.bgi --save-design saved.xml >report.json
  holds report.json '(.sections | length) == 10, (.sections[] | (.inlet, .exit | near(45; 1e-3)), (.thickness | near(2; 1e-9))),
    (.sections[0].leading_point[1] | near(5.20944533; 1e-6)), (.sections[9].chord | close(42.42641; 1e-5))'
  figures saved.xml | cmp - report.json
  # Between two arcs the band has the area of its middle line, less the corners of the nose.
  blade-stack wheel.bgi | volumes | holds - '.[0] | close(10 * (2 * 70.7107 - 6 * (1 - 3.14159 / 4)); 1e-3)'
  sed 's/^BetaAxialDef/&\nLeftHandedCoordSystem/; s/$/\r/' wheel.bgi | figures - |
    holds - '.sections[0] | (.inlet | near(-45; 1e-3)), .leading_point[1] < 0'
  block Blade $'PitchFraction=0.25\n'"$(
    block ThicknessDefinition "$(block ThicknessCurve $'Layer=Top\n'"$(segment 0,0.1 5,0.1)")"
  )" | cat wheel.bgi - | figures - | holds - '.sections[10] | .blade == "splitter-2", (.thickness | near(1; 1e-9)),
    (.leading_point | atan2(.[1]; .[0]) | near(0.174533 + 0.224399; 1e-5))'
}

@test "what a .bgi has that is not handled is refused by name" {
  bgi >wheel.bgi
  spoilt wheel.bgi 's,Angle/Thickness,Pressure/Suction,' '7: Mode = Pressure/Suction is not handled'
  spoilt wheel.bgi 's/=Linear/=Bezier/' '16: CurveType = Bezier is not handled'
  spoilt wheel.bgi 's/=Beta Curve/=End Angle/' '[0-9]+: DefinitionType = End Angle is not handled'
  spoilt wheel.bgi 's/Dimension=T/Dimension=F/' '11: ThicknessIsDimension = F is not handled'
  spoilt wheel.bgi 's/Layer="Top"/Layer="Tip"/' "[0-9]+: the Layer of this AngleCurve is no SpanLayer's Name"
  spoilt wheel.bgi '1s/.*/Begin Equations\nA=2*B\nEnd Equations/' '2: Equations are not handled'
  spoilt wheel.bgi 's/Count=7/Number=7/' "6: NumMainBlades is 'Count'"
  spoilt wheel.bgi "\$d" '[0-9]+: the block Blade has no End'
}

@test "an .rtzt gives the blade that it describes, whether or not its splitter is turned" {
  rtzt N >wheel.rtzt
  local spiral='(.sections[] | .inlet, .exit | near(45; 1e-3)), (.sections[0].chord | close(70.7107; 1e-5)),
    (.sections[2].leading_point | atan2(.[1]; .[0]) | near(0.510826 + 0.448799; 1e-5))'
  figures wheel.rtzt | holds - "$spiral, (.sections[0].thickness | near(2; 1e-9))"
  rtzt T 0.448799 | figures - | holds - "$spiral, (.sections[0].thickness | close(1.41421; 0.02))"
  figures wheel.rtzt --units in | holds - '.sections[0].thickness | near(50.8; 1e-6)'
  sed '42s/$/ t/; 43,78s/ [^ ]* / 9 /' wheel.rtzt | figures - | holds - "$spiral"
  rtzt '' >bare.rtzt
  refuses 1 'bare.rtzt:4: no N or T .*--thickness' blade-stack bare.rtzt
  figures bare.rtzt --thickness normal | holds - "$spiral"
  spoilt wheel.rtzt "\$d" '[0-9]+: the file ends where a radius should be'
  spoilt wheel.rtzt '12s/ 2$/ -2/' '12: the sides cross'
  spoilt wheel.rtzt '2s/1/0/' '[0-9]+: .* follows the last point'
}

@test "sect-write's .rtzt comes back as the same blades and walls" {
  for design in design.xml "$EXAMPLES"/{compressor,inducer}/*.xml; do
    blade-stack "$design" --set tip-gap=0 -o sections.bpx
    sect-write sections.bpx --units in -o out.rtzt
    blade-stack out.rtzt --units in | volumes |
      holds - "[., $(volumes <sections.bpx)] | transpose[] | .[0] / .[1] | near(1; 3e-4)"
    ! is_sanitized || break
  done
  blade-stack design.xml | skin-fair | sect-write --sections 3 --format rtzt | blade-stack | skin-fair | row-build |
    model-info --json | holds - '[.bodies[].volume] | add | close(15600 * 100 * 3.14159265 / 24; 1e-4)'
  blade-stack design.xml --set blades= -o uncounted.bpx
  refuses 1 'needs an axis and a blade count' sect-write uncounted.bpx -o out.rtzt
}

@test "BladeGen's own two forms of one blade agree" {
  need_corpus
  figures "$CORPUS/sections/bladegen-bgi/default00.bgi" >theta.json
  figures "$CORPUS/sections/bladegen-bgi/LUS.bgi" |
    holds - "[.sections, $(jq .sections theta.json)] | length == 2, (transpose[] | .[0].wrap - .[1].wrap | near(0; 0.05))"
}

@test "an example's Makefile makes the passage of a changed design" {
  ! is_sanitized || skip
  need_judge
  cp -R "$EXAMPLES" examples
  make -s -C examples/fan SET='blades=5 *.camber.solidity=0.5' fan-fluid.stp
  judge examples/fan/fan-fluid.stp |
    holds - '.valid, .free_edges == 0, (.solids[0].volume | close(3.14159 * 33600 * 140 / 5; 0.02))'
}

@test "a random impeller, inducer and runner are filleted" {
  for seed in 1 3 97; do # the last leans on a hollow hub at its cut-off edge
    make-design $seed >random.xml
    read -r _ _ _ radius _ <random.xml
    blade-stack random.xml | skin-fair | row-build | blend-roll --radius "$radius" --report fillet.json -o /dev/null
    holds fillet.json '.added_volume > 0, .tangency_degrees < 0.1'
    ! is_sanitized || break
  done
}

@test "a helix of 300 degrees is capped, though it climbs gently over a plane" {
  sed 's/,100/,22/g; s/,160/,40/g; s/,90,/,20,/; s/<camber.*/<camber form="wrap" points="0,0 1,305" chord="CHORD"\/>/
    5s/CHORD/145/; 10s/CHORD/229/; s/<thickness.*/<thickness in="length" points="0,2 1,2"\/>/' design.xml >helix.xml
  blade-stack helix.xml | volumes | holds - '.[0] | close(2 * 18 * 185; 0.02)'
}

@test "a section beyond the last camber keeps its angles and chord" {
  cat >one.xml <<'END'
<blade-design version="1" units="mm" blades="24">
  <section name="hub">
    <stream points="0,100 100,100"/>
    <camber inlet="50" exit="20" stagger="35" chord="40"/>
    <thickness leading="0.03" leading-at="0.03" max="0.08" max-at="0.4" trailing="0.015" trailing-at="0.98"/>
  </section>
  <section name="tip"><stream points="0,160 100,160"/></section>
</blade-design>
END
  blade-stack one.xml --report report.json | skin-fair | model-info --check
  holds report.json '.sections[1] | (.inlet | near(50; 1e-6)), (.exit | near(20; 1e-6)), (.chord | close(40; 1e-6))'
}
