# The mechanics of root-stress against closed forms and against itself.
# shellcheck disable=SC2016 # jq's and awk's variables
load ../cli/common
load ../cli/study

setup() {
  need_solvers
  cd "$BATS_TEST_TMPDIR" || return
}

@test "the supports carry the centrifugal pull and the resultant of a uniform pressure" {
  vane >vane.bpx
  model-info --json --faces vane.bpx >info.json
  printf '%s\n' 'face,p [bar]' pressure,50 suction,50 tip,50 >-p.csv
  root-stress --speed 6000 --density 8000 --pressure=-p.csv --fineness 0.5 <vane.bpx >found.json
  # The pressure pushes on the vane's footprint: what the hub lacks of the disc's back.
  holds found.json '$info.bodies[0] as $body | ($body.volume * 8e-9 * pow(200 * 3.14159265; 2)) as $pull
    | ([$body.face_list[] | select(.surface == "plane" and .role == null).area] | max) as $back
    | (5 * ($back - ($body.face_list[] | select(.role == "hub").area))) as $push
    | (.reaction[0] | close(-$pull * $body.centroid[0]; 0.005)), (.reaction[2] | close($push; 0.005)),
      (.reaction[1] | near(-$pull * $body.centroid[1]; 0.005 * $push)), .peak_stress > 5, .peak_point[2] < 2.001' \
    --argjson info "$(cat info.json)"
}

# points MODEL PRESSURE: a table, in metres, with a row for each corner of the blade's triangles. PRESSURE is an awk
# expression in the face's group and the point's x, y and z in mm.
points() {
  mesh-write --format obj --chord 0.002 --angle 5 "$1" | awk 'BEGIN { print "x,y,z,p" }
    $1 == "v" { n++; X[n] = $2; Y[n] = $3; Z[n] = $4 } $1 == "g" { group = $2 }
    $1 == "f" && group ~ /pressure|suction|tip|fillet/ { for (i = 0; i < 4; i++) {
      a = rand(); b = rand(); if (a + b > 1) { a = 1 - a; b = 1 - b }
      p = $2 + 0; q = $3 + 0; r = $4 + 0; c = 1 - a - b
      x = a * X[p] + b * X[q] + c * X[r]; y = a * Y[p] + b * Y[q] + c * Y[r]; z = a * Z[p] + b * Z[q] + c * Z[r]
      printf "%.9f,%.9f,%.9f,%.9g\n", x / 1000, y / 1000, z / 1000, '"$2"' } }'
}

@test "a pressure that rises with height presses the vane down by its volume, from whichever pitch it is given" {
  vane >vane.bpx
  points vane.bpx '1e6 * z' | awk -F, -v OFS=, 'NR > 1 { x = $1; $1 = -$2; $2 = x } 1' >turned.csv
  root-stress --speed 0 --pressure turned.csv vane.bpx >found.json
  # The disc is a twelfth of a ring 5 deep.
  model-info --json --faces vane.bpx | holds - '.bodies[0]
    | .volume - 5 * ([.face_list[] | select(.surface == "plane" and .role == null).area] | max)
    | close($found.reaction[2]; 0.01)' --argjson found "$(cat found.json)"
  sed 's/^x,y,z/x_mm,y_mm,z_mm/' turned.csv >small.csv
  refuses 1 '0 of its points lie on the blade' root-stress --speed 0 --fineness 0.4 --pressure small.csv vane.bpx
}

@test "points keep to their own side of a thin blade, and must cover both" {
  vane thickness=0.8 leading_radius=0.3 trailing_radius=0.2 >thin.bpx
  printf '%s\n' face,p pressure,1e5 suction,-1e5 tip,0 fillet,0 >faces.csv
  points thin.bpx '1e5 * ((group ~ /pressure/) - (group ~ /suction/))' >points.csv
  root-stress --speed 0 --fineness 0.6 --pressure faces.csv thin.bpx >faces.json
  root-stress --speed 0 --fineness 0.6 --pressure points.csv thin.bpx | holds - \
    '(.peak_stress | close($faces.peak_stress; 0.04)), (.reaction[1] | close($faces.reaction[1]; 0.04))' \
    --argjson faces "$(cat faces.json)"
  grep -E ',(p|100000)$' points.csv >half.csv
  refuses 1 'no point on the suction face' root-stress --speed 0 --fineness 0.4 --pressure half.csv thin.bpx
}

@test "a sector with cyclic sides moves as the whole wheel does" {
  vane blades=3 ahead=26 >sector.bpx
  vane blades=3 ahead=26 kind=wheel >wheel.bpx
  root-stress --speed 30000 --fineness 1 sector.bpx >sector.json
  root-stress --speed 30000 --fineness 1 wheel.bpx | holds - \
    '(.displacement | close($sector.displacement; 0.005)), (.peak_stress | close($sector.peak_stress; 0.05))' \
    --argjson sector "$(cat sector.json)"
}

@test "spin stiffens a slender blade that leans" {
  make-shape kind=sector wall=cylinder hub_radius=40 blades=12 chord=14 span=60 thickness=2 camber=0.3 lean=6 \
    leading_radius=0.7 trailing_radius=0.7 ahead=5 behind=5 | topo-orient --quiet | blend-roll --radius 2 >slender.bpx
  root-stress --speed 35000 --fineness 0.5 slender.bpx >linear.json
  # It cannot be pulled past the radial line, as the linear solution has it.
  holds linear.json '.displacement > 7'
  root-stress --speed 35000 --fineness 0.5 --nonlinear slender.bpx | holds - '.displacement | . > 2 and . < 6'
}

@test "what would give a false stress is refused" {
  vane ahead=4 >near.bpx
  refuses 1 'held .* from the fillet' root-stress --speed 1000 --fineness 0.4 near.bpx
  make-shape kind=sector | topo-orient --quiet -o sharp.bpx
  refuses 1 'no fillet' root-stress --speed 1000 sharp.bpx
  make-shape kind=standing | topo-orient --quiet | blend-roll -o passage.bpx
  refuses 1 'no disc' root-stress --speed 1000 passage.bpx
}
