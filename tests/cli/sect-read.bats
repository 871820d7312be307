# sect-read as a program, and on real sets. tests/unit/test_sect_read.c has the formats' details.
load common

diamond() {
  printf '%s\n' "10 0 $1" "0 2 $1" "-10 0 $1" "0 -2 $1" "10 0 $1" ''
}

# counts CONDITION ARGUMENT...: of the report on files of the corpus.
counts() {
  (cd "$CORPUS/sections" && sect-read -q "${@:2}") | model-info --json | holds - "$1"
}

@test "a table without a heading takes that of the others, earlier or later" {
  for radius in 100 110 120; do printf '%s\n' 'X R*THETA R' "10 0 $radius" "0 2 $radius" "-10 0 $radius" "0 -2 $radius" >"$radius.txt"; done
  sect-read --units mm 1?0.txt -o headed.bpx
  sed -i 1d 100.txt 120.txt
  sect-read --units mm 1?0.txt -o bare.bpx 2>notes
  diff <(sect-write headed.bpx) <(sect-write bare.bpx)
  [ "$(grep -c '1[02]0.txt has no heading, and is read by that of 110.txt' notes)" = 2 ]
}

@test "columns in any order, with more beside them and labels in any case, read alike" {
  { echo blade,section,x,y,z,mark
    for z in 100 120; do printf '%s\n' "main,$z,10,0,$z,le" "main,$z,0,2,$z," "main,$z,-10,0,$z,te" "main,$z,0,-2,$z,"; done
  } >plain.csv
  sect-read --units mm <plain.csv >wanted.bpx
  grep -q 'kind="leading"' wanted.bpx
  awk -F, -v OFS=, '{ print $6, $5, $4, $3, $2, $1 }' plain.csv | sect-read --units mm | cmp - wanted.bpx
  sed 's/$/,remark/; 3s/main/Main/' plain.csv | sect-read --units mm | cmp - wanted.bpx
}

@test "sections and walls travel in a valid stream, which holds no paths" {
  mkdir folder
  diamond 100 | sed '3s/$/ le/' >folder/a.txt
  diamond 120 >folder/b.txt
  printf '%s\n' '-20 100' '20 100' >folder/inner.txt
  sect-read --units cm --axis x --blades 9 --hub folder/inner.txt folder/[ab].txt --report report.json -o model.bpx
  xmllint --noout --relaxng "$SOURCE/lib/format/stream/bpx.rng" model.bpx
  run ! grep folder model.bpx
  grep -q '<mark point="3" kind="leading"/>' model.bpx
  holds report.json '.units == "cm", .hub_points == 2'
  model-info --json model.bpx | holds - '.blades == 9, .axis.direction == [1, 0, 0], .hub_points == 2,
    .stacks == [{name: "blade", sections: 2, points: 8, box: {low: [-100, -20, 1000], high: [100, 20, 1200]}}],
    .history[0].options == {units: "cm", axis: "x", blades: "9"}'
  model-info model.bpx | grep -q 'stack  *blade: 2 sections, 8 points'

  refuses 1 'mark.*point="5"' model-info <(sed 's/mark point="3"/mark point="5"/' model.bpx)
  refuses 1 'hub.*at least 2 points' model-info <(sed -E 's/<hub>[^<]*/<hub>/' model.bpx)
}

@test "it reads a pipe, and refuses what it cannot know" {
  { diamond 0 && diamond 5; } >blade.curve
  sect-read --units mm <blade.curve | model-info --json | holds - '.stacks[0].sections == 2, .name == null'
  refuses 1 'blade.curve does not state its unit' sect-read blade.curve
  refuses 1 'cannot read absent' sect-read --units mm --hub absent blade.curve
  refuses 2 "--columns: 'q'" sect-read --units mm --columns x,y,q blade.curve
  refuses 2 'would replace the input' sect-read --units mm other blade.curve --report blade.curve
  refuses 1 'an IGES file; use iges-read' sect-read <(make-shape --iges kind=box)
}

@test "real sets give the counts that their sources state" {
  need_corpus
  counts '.blades == 36, .stacks[0].points == 6 * 300' rotor37-turbogrid/BladeGen.inf
  counts '.stacks[0].sections == 21, .hub_points == 2103' stac-turbogrid/R0.inf
  counts '.stacks[0].sections == 5, .shroud_points == 81' cfturbo-impeller/test.inf
  counts '[.stacks[].points] == [438, 438], .blades == 12' --units m compressor-geomturbo/cc_autoblade.geomTurbo
  counts '.hub_points == 57, .tip_gap[0] == 0.356' compressor-geomturbo/rotor_db.geomTurbo
  counts '[.stacks[].points] == [2211, 2211], .hub_points == 350' --units in "$CORPUS"/sections/hecc-hot/*_{impeller,flowpath}*
  counts '.stacks[0].points == 3 * 369, .shroud_points == 2' --units mm --axis z "$CORPUS"/sections/vki-*/*.{dat,curve}
  counts '.stacks[0].points == 13 * 198, .shroud_points == 32' --angles rad rotor37-cffc/rotor37{geometry,hub-shroud}.dat
  counts '.stacks[0].points == 14 * 138, .hub_points == 110' rotor67-nasa/rotor67geometry.dat
  counts '.stacks[0].points == 21 * 240' --units mm tblade3-rotor/blade3d.Case7-28-8.dat
  counts '.stacks[0].points == 2 * 403' --units m --span 100 ls89/MoveSurface_LS89.txt
  counts '.stacks[0].points == 2 * 121' --chord 100 --span 100 aerofoils-dat/clarky.dat
}

@test "Rotor 37 has one size in three formats" {
  need_corpus
  local root='.stacks[0].box | (.high[2] | near(43; 0.3)), (.low[2] | near(0.3; 0.2))'
  counts "$root" rotor37-turbogrid/BladeGen.inf
  counts "$root" --units m rotor37-geomturbo/Rotor37_Autoblade.geomTurbo
  counts "$root" --angles rad rotor37-cffc/rotor37geometry.dat
}

@test "real point clouds are refused" {
  need_corpus
  for cloud in apu-radial-turbine aachen/Aachen_3D; do
    refuses 1 'MoveSurface.txt:1: .*unordered point cloud' sect-read --units m "$CORPUS/sections/$cloud/MoveSurface.txt"
  done
}
