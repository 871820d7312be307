# Graded materials, from the command line to the files that solvers and printers read.
# shellcheck disable=SC2016 # jq's and awk's variables

load common
load cooling

ENDS=(--fix root:Al6061=1 --fix tip:Al6061=0)

setup_file() {
  cd "$BATS_FILE_TMPDIR" || return
  make-shape kind=blade | topo-orient -q -o prism.bpx
  hom-diffuse -q "${ENDS[@]}" prism.bpx --report linear.json -o linear.bpx
}

setup() {
  plain_only # the unit tests run this code under the sanitizers
  cd "$BATS_TEST_TMPDIR" && cp "$BATS_FILE_TMPDIR"/*.{bpx,json} .
}

need_ccx() {
  ! is_sanitized || skip
  command -v ccx >/dev/null || skip "no CalculiX"
}

# array NAME < VTU: the numbers of that array of a text file, one a line.
array() {
  sed -n "/Name=\"$1\"/,/<\/DataArray/p" | grep -v '<' | tr -s ' ' '\n' | grep .
}

@test "a point taken to the paper's tensile strength has its conductivity and compressive strength" {
  hom-diffuse --materials Al6061,SiC --net 10x10x10 --degree 2 "${ENDS[@]}" --at 0.5,0.5,0.8:tensile=116.92 \
    --source 0 --diffusivity 1 --probe 0.5,0.5,0.8 --report r.json <prism.bpx >graded.bpx 2>said
  holds r.json '.unknowns == 1000, .ranges.Al6061 == [0, 1], .ranges.compressive == [145, 8300],
    (.volume / .body_volume | near(1; 0.005)), .deviation < 0.2, (.probes[0] | (.xyz[2] | near(48; 1e-6)),
    (.fractions | add | near(1; 1e-12)), (.properties | (.tensile | near(116.92; 1e-4)),
    (.conductivity | near(140.94; 0.005)), (.compressive | near(1724.37; 0.3))))'
  grep -Eq 'conductivity .* 25 +180 +140.94' said
  xmllint --noout --relaxng "$SOURCE/lib/format/stream/bpx.rng" graded.bpx
}

@test "round, sharp and cut-off edges are followed closely, at any thread count" {
  for edge in round sharp cut; do
    make-shape kind=blade wall=cone twist=20 leading=$edge trailing=$edge | topo-orient -q -o blade.bpx
    hom-diffuse -q "${ENDS[@]}" --net 28x12x10 --threads 3 blade.bpx --report r.json -o $edge.bpx
    holds r.json '(.volume / .body_volume | near(1; 5e-4)), .deviation < 0.04, .iterations < 50'
  done
  hom-diffuse -q "${ENDS[@]}" --net 28x12x10 --threads 1 blade.bpx | cmp - cut.bpx
}

@test "a box, whose faces have no roles, is a prism along its longest side" {
  make-shape kind=box | topo-orient -q | hom-diffuse -q "${ENDS[@]}" --probe 0.5,0.5,0.25 --report r.json >/dev/null
  holds r.json '(.volume | close(24000; 1e-9)), (.probes[0] | (.xyz[1] | near(15; 1e-6)), (.fractions.SiC | near(0.25; 1e-6)))'
}

@test "cases share one run, and agree with runs of their own" {
  hom-diffuse -q prism.bpx --fix root:1 --probe 0.3,0.5,0.5 --case plain --fix tip:0 \
    --case core --region 0,0,0.7:0.5,1,0.8:conductivity=60 --report both.json >/dev/null
  hom-diffuse -q prism.bpx --fix root:1 --probe 0.3,0.5,0.5 --region 0,0,0.7:0.5,1,0.8:conductivity=60 \
    --probe 0.1,0.9,0.72 --report one.json >/dev/null
  holds both.json '(.cases[0].probes[0].fractions.SiC | near(0.5; 1e-6)), .cases[1].probes == .probes,
    (.probes[0].fractions.SiC | near($one[0].probes[0].fractions.SiC; 1e-6))' --slurpfile one one.json
  holds one.json '.probes[1].properties.conductivity | near(60; 1e-6)'
}

@test "a table adds materials" {
  echo '<materials><material name="Hard" like="SiC" tensile="400"/></materials>' >table.xml
  hom-diffuse -q prism.bpx --table table.xml --materials al6061,Hard --fix tip:tensile=272.5 --report r.json -o hard.bpx
  run ! grep -F table.xml hard.bpx
  holds r.json '(.ranges.Hard[] | near(0.5; 1e-9)), (.ranges.density[] | near(2955; 1e-6)),
    (.ranges.stiffness[] | near((239450 + 2 / (1 / 68900 + 1 / 410000)) / 2; 1e-3)),
    (.ranges.expansion[] | close((68900 / 0.34 * 23.6e-6 + 410000 / 0.72 * 4e-6) / (68900 / 0.34 + 410000 / 0.72); 1e-9))'
  sed 's/like="SiC"//' table.xml >short.xml
  refuses 1 'short.xml:1: Hard has no conductivity' hom-diffuse prism.bpx --table short.xml
  sed 's/400/4,5/' table.xml >comma.xml
  refuses 1 'comma.xml:1: tensile="4,5" is not a number' hom-diffuse prism.bpx --table comma.xml
}

@test "what cannot be done is refused with the reason" {
  refuses 1 'no constraint' hom-diffuse prism.bpx --source 1
  refuses 1 'root:1 and --fix root:0 contradict' hom-diffuse prism.bpx --fix root:1 --fix root:0
  refuses 1 'root:1 and --at 0.5,0.5,0:0.4 contradict' hom-diffuse prism.bpx --fix root:1 --at 0.5,0.5,0:0.4
  refuses 1 'contradict each other' hom-diffuse prism.bpx --at 0.5,0.5,0.5:0.2 --at 0.5,0.5,0.5:0.3
  refuses 1 'too close for this net' hom-diffuse prism.bpx --at 0.5,0.5,0.5:0.1 --at 0.5,0.5,0.51:0.9
  refuses 1 'contradict each other' hom-diffuse prism.bpx --fix root:1 --region 0,0,0:1,1,0.2:0
  refuses 1 'add up to 1.2' hom-diffuse prism.bpx --fix root:Al6061=0.6,SiC=0.6
  refuses 1 'reaches tensile 200; the range is 0 to 145 MPa' hom-diffuse prism.bpx --fix tip:tensile=200
  refuses 1 "unknown material 'Cheese'; the table has Al6061, SiC" hom-diffuse prism.bpx --materials SiC,Cheese
  refuses 1 "unknown material or property 'Ti6Al4V'" hom-diffuse prism.bpx --fix root:Ti6Al4V=1
  refuses 1 'diffusivity is not positive' hom-diffuse prism.bpx "${ENDS[@]}" --diffusivity 1,1,1,2,0,0
  refuses 1 'no area for a flux' hom-diffuse prism.bpx "${ENDS[@]}" --flux leading:1
  refuses 1 'not finite' hom-diffuse prism.bpx "${ENDS[@]}" --source 'log(u-0.5)'
  refuses 2 'three counts' hom-diffuse prism.bpx "${ENDS[@]}" --net 10x2x10
  refuses 2 'each from 0 to 1' hom-diffuse prism.bpx "${ENDS[@]}" --probe 0,0,2
  refuses 1 'is folded flat; give --net 3' hom-diffuse prism.bpx "${ENDS[@]}" --degree 1 --net 2x2x2
}

@test "slots without roles are refused as such, and not measured as if they were the skin" {
  turbine
  core-offset -q solid.bpx | te-slot -q --count 1 | step-write --body blade -o named.stp
  step-read named.stp | hom-diffuse -q "${ENDS[@]}" --report r.json -o /dev/null
  holds r.json .hollow
  for roles in 'slot|cavity' '[a-z]*'; do
    step-read named.stp | sed -E "s/ role=\"($roles)\"//" >bare.bpx
    refuses 1 'slots or holes go through it' hom-diffuse bare.bpx "${ENDS[@]}"
  done
  topo-orient -q bare.bpx | model-info --json | holds - '.blade_figures[0].not_measured | test("slots or holes")'
}

@test "the field travels until its body changes, and a damaged one is refused" {
  make-shape kind=plate | topo-orient -q | hom-diffuse "${ENDS[@]}" -o plate.bpx 2>said
  grep -q 'does not cover the hub' said
  blend-roll --radius 1 plate.bpx -o filleted.bpx 2>said
  grep -q 'graded material is dropped' said
  refuses 1 'no graded material' mesh-write filleted.bpx -o blade.inp
  refuses 1 'no graded material' model-plot filleted.bpx --show tensile
  hom-diffuse "${ENDS[@]}" filleted.bpx --report r.json >/dev/null 2>&1
  holds r.json '.uncovered | test("root fillet.*hub")'
  sed '/<material name="SiC"/p' linear.bpx >twice.bpx
  refuses 1 '<fractions>: it holds 1000 numbers, where 2000' model-info twice.bpx
}

@test "hexahedra carry the field, and fill the volume" {
  mesh-write linear.bpx --ascii --cells 40x2x5 --report r.json -o blade.vtu
  holds r.json '.hexahedra == 400, .nodes == (39 * 3 + 2) * 6, (.volume | close($all[0].volume; 0.002))' \
    --slurpfile all linear.json
  [ "$(array types <blade.vtu | sort -u)" = 12 ]
  paste <(array Points <blade.vtu | sed -n '3~3p') <(array SiC <blade.vtu) <(array tensile <blade.vtu) |
    awk '($1 / 60 - $2) ^ 2 + (145 * (1 - $2) - $3) ^ 2 < 1e-12 { good++ } END { exit good != 714 }'
  mesh-write linear.bpx --surface --report r.json -o skin.vtu
  holds r.json '.triangles > 0'
}

@test "pictures show the field on the skin and in cuts" {
  model-plot linear.bpx --show conductivity --size 300x240 --report r.json -o skin.svg
  holds r.json '.range == [25, 180]'
  grep -q '>102.5<' skin.svg
  for how in '' '--cut 0.5' '--sections 3'; do
    for name in SiC Al6061; do
      # shellcheck disable=SC2086 # an option and its value
      model-plot linear.bpx --show $name --title same --size 300x240 $how | cksum
    done
  done | sort -u | wc -l | grep -qx 6
  refuses 2 'Al6061, SiC, conductivity' model-plot linear.bpx --show colour
}

@test "layers hold the fractions, and nothing is exported in a cavity" {
  /usr/bin/python3 -c 'import PIL' || skip "no Python imaging library"
  make-shape kind=blade thickness=8 leading_radius=2 | topo-orient -q | core-offset -q --wall 1.2 |
    sed 's/ role="cavity"//' | # as another program would write it
    hom-diffuse -q "${ENDS[@]}" --net 20x3x4 --report metal.json -o cooled.bpx
  holds metal.json '.hollow, .body_volume < 0.7 * .volume'
  mesh-write -q cooled.bpx --cells 48x20x40 --report r.json -o cooled.inp
  holds r.json '.volume | close($metal[0].body_volume; 0.03)' --slurpfile metal metal.json
  mesh-write -q cooled.bpx --pixel 0.5 --layer 1 --report r.json -o cooled.zip
  holds r.json '.volume | close($metal[0].body_volume; 0.03)' --slurpfile metal metal.json
  mesh-write linear.bpx --pixel 0.2 --layer 30 -o grey.png
  mesh-write linear.bpx --pixel 0.2 --layer 30 --dither -o dots.png
  holds grey.json '.layers == 2, .stacked == "z", .origin[2] == 0'
  /usr/bin/python3 -c 'from PIL import Image
def count(name): return {colour: n for n, colour in Image.open(name + "-00000.png").getcolors()}
metal, ceramic, dots = count("grey-Al6061"), count("grey-SiC"), count("dots")
assert set(metal) == {0, 191} and set(ceramic) == {0, 64} and metal[191] == ceramic[64]
assert dots[0, 0, 0] == metal[0] and abs(dots[255, 0, 0] / metal[191] - 0.75) < 0.02'
}

@test "CalculiX runs the graded deck, and the blade expands as its mixtures should" {
  need_ccx
  mesh-write linear.bpx --cells 12x2x10 --report r.json -o graded.inp
  holds r.json '.materials == 10'
  ccx graded >log
  grep -q 'Job finished' log
  grep -q STRESS graded.frd
  # The blade lengthens by the integral of Turner's expansion, and the clamp at the root adds a little.
  sed 's/^\*END STEP/*NODE PRINT, NSET=TIP\nU\n&/' graded.inp >tip.inp
  ccx tip >log
  awk 'NF == 4 { sum += $4; n++ } END { for (f = 0.005; f < 1; f += 0.01)
      free += 60 * (f * 202647 * 23.6e-6 + (1 - f) * 569444 * 4e-6) / (f * 202647 + (1 - f) * 569444)
    exit !(sum / n > free && sum / n < 1.2 * free) }' tip.dat
}

@test "CalculiX agrees within 1% on Rotor 37 and the E3 blade" {
  need_ccx
  need_corpus
  for set in rotor37-turbogrid/BladeGen.inf e3-hpt-derived/blade1.inf; do
    sect-read -q "$CORPUS/sections/$set" | skin-fair -q |
      hom-diffuse -q "${ENDS[@]}" --source 0.0001 --net 16x4x14 --report r.json -o blade.bpx
    holds r.json '.bounded == 0, (.volume | close($r[0].body_volume; 0.002))' --slurpfile r r.json
    mesh-write blade.bpx --cells 28x4x36 --format inp |
      awk -v solver=SPOOLES -v source=0.0001 -f "$SOURCE/tests/data/heat-deck.awk" >heat.inp
    ccx heat >log
    mesh-write blade.bpx --cells 28x4x36 --ascii --format vtu | array Al6061 >ours
    awk 'NF == 2 { print $2 }' heat.dat | paste - ours |
      awk '{ miss = ($1 - $2) ^ 2; if (miss > most) most = miss }
        END { print sqrt(most); exit !(NR > 5000 && NF == 2 && most < 0.01 ^ 2) }'
  done
}
