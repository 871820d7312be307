# Short seeded runs of the fuzzer's targets, and its past findings, which are among the seeds. See tests/fuzz/run.
load common

# survives TARGET COUNT: that many mutants, of which some must get through and some be refused.
survives() {
  is_sanitized || skip "it is for the sanitized build"
  "$BP_BUILD/tests/fuzz/mutants" "$1" "$2" >counts.json
  holds counts.json '.seeds_accepted > .seeds / 2, .mutants_accepted > .mutants / 50, .mutants_accepted < .mutants'
}

@test "the IGES reader survives mutants" { survives iges 600; }
@test "the STEP reader survives mutants" { survives step 600; }
@test "the readers of sections survive mutants" { survives sections 1500; }
@test "the .bgi and .rtzt readers survive mutants" { survives bladegen 200; }
@test "designs, material tables and formulas survive mutants" { survives design 200; }
@test "the editor survives mutants, and keeps their text" { survives editor 150; }
@test "tables of cases survive mutants" { survives cases 1500; }
@test "the stream's reader and the later steps survive mutants" { survives stream 12; }
@test "bundles survive mutants" { survives bundle 60; }
