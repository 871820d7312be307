# Fillets on solids from CAD systems, as Open CASCADE finds the written file.
load ../cli/common

@test "the CFturbo compressor takes radius 0.5 to 3 on its 14 blades" {
  need_corpus
  need_judge
  step-read -q "$CORPUS/cad/cfturbo-compressor.stp" | topo-orient -q -o sharp.bpx
  model-info --json sharp.bpx >sharp.json
  for radius in 0.5 3; do
    blend-roll --radius $radius --report report.json sharp.bpx | step-write -o filleted.step
    holds report.json '(.fillets | length) == 14, .tangency_degrees < 0.1'
    judge filleted.step | holds - ".valid, .free_edges == 0, (.solids | length) == 1,
      (.solids[0].volume - $(jq '.bodies[0].volume' sharp.json) | close($(jq .added_volume report.json); 1e-3))"
  done
}
