# Designs that go all the way: the examples, BladeGen's files and 200 random ones.
load ../cli/common

# judged STREAM: Open CASCADE finds its blade and its fluid valid, and of the volumes that model-info gives.
judged() {
  local body volume
  for body in blade fluid; do
    volume=$(model-info --json "$1" | jq --arg name $body '.bodies[] | select(.name == $name) | .volume')
    step-write --body $body "$1" -o judged.stp
    judge judged.stp | holds - ".valid, .free_edges == 0, (.solids | length) == 1, (.solids[0].volume | close($volume; 1e-4))"
  done
}

@test "each example makes a filleted wheel, pictures, and a blade and a fluid that the judge accepts" {
  need_judge
  cp -R "$SOURCE/contrib/examples" .
  for name in fan compressor inducer francis; do
    make -s -C examples/$name
    model-info --check examples/$name/$name-wheel.bpx | grep -q fillet
    for picture in wheel fluid sections meridional; do [ -s examples/$name/$name-$picture.png ]; done
    judged examples/$name/$name-fluid.bpx
  done
}

@test "each BladeGen file gives a filleted blade and a fluid that the judge accepts" {
  need_corpus
  need_judge
  for file in "$CORPUS"/sections/bladegen-bgi/*.bgi; do
    blade-stack "$file" | skin-fair -q | row-build | blend-roll --radius 0.15 -o filleted.bpx
    judged filleted.bpx
  done
}

@test "190 or more of 200 random designs are filleted, and the rest are told a radius that fits" {
  local refused=0 seed radius
  for seed in $(seq 200); do
    make-design "$seed" >design.xml
    read -r _ _ _ radius _ <design.xml
    blade-stack design.xml | skin-fair -q | row-build -q -o row.bpx
    if blend-roll -q --radius "$radius" row.bpx -o filleted.bpx 2>said; then
      model-info --check filleted.bpx >/dev/null
    else
      echo "# seed $seed: $(cat said)" >&3
      grep -Eq 'does not fit: .*; radius [0-9.e-]+ does' said
      refused=$((refused + 1))
    fi
  done
  [ $refused -le 10 ]
}
