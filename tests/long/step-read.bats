#!/usr/bin/env bats

load ../cli/common

# info FILE: reads it, with its notes in notes.txt, and leaves what model-info finds in info.json.
info() {
  step-read "$1" --report report.json 2>notes.txt -o model
  model-info --json --check model >info.json
}

# matches_reference NAME: nothing is left out, and the solids are sound and of the right size before and after sewing.
matches_reference() {
  local faces area solids volume
  IFS=, read -r _ faces area solids volume _ < <(grep "^$1" "$CORPUS/cad/reference.tsv" | tr '\t' ,)
  echo "$1"
  # The file has 122 faces, of which Open CASCADE cuts one in two.
  [ "$1" != parasolid-shrouded-fan.stp ] || faces=$(grep -c ADVANCED_FACE "$CORPUS/cad/$1")
  # Its quadrature is off on these spline faces. Its own meshes of them have the areas 268672 and 268722 at the chords
  # 0.1 and 0.01, which tend to 268728 as the error goes with the chord.
  [ "$1" != wing-fuselage.step ] || area=268728
  info "$CORPUS/cad/$1"
  holds report.json '.skipped_geometry == {} and .faces_left_out == 0'
  holds info.json "([.bodies[].faces] | add) == $faces and ([.bodies[].area] | add | close($area; 1e-3))"
  holds info.json "[.bodies[] | select(.kind == \"solid\")] | length == $solids"
  [ "$solids" != 0 ] || return 0
  holds info.json "[.bodies[].volume] | add | close($volume; 1e-5)"
  topo-orient -q model | model-info --json | holds - "[.bodies[].volume] | add | close($volume; 1e-5)"
}

@test "every STEP file in the corpus has its reference faces, solids, area and volume" {
  need_corpus
  local file
  for file in "$CORPUS"/cad/*.st*p; do
    matches_reference "${file##*/}"
  done
}

@test "the parts of assemblies stand where the judge has them, under their own names" {
  need_corpus
  need_judge
  local name
  for name in ideas-dm1.stp proe-as1-inch.stp theorem-as1-mapped.stp; do
    info "$CORPUS/cad/$name"
    mesh-write --format stl model | mesh-facts --samples 300 >points
    judge "$CORPUS/cad/$name" --points points >judge.json
    # shellcheck disable=SC2016
    holds judge.json '(.box[3] - .box[0]) as $size | .distances | length > 200 and max < 2e-3 * $size'
  done
  holds info.json '[.bodies[].name | select(test("^nut(-[2-8])?$"))] | length == 8'
}
