#!/usr/bin/env bats
# Where a part lies, how large it is, how its faces are stored and which files it has been through make no difference.
# tests/long/properties.bats tries more parts and seeds.

load common
load cooling
load properties

@test "a passage is sewn, named and filleted alike" {
  make-shape kind=standing wall=cone blades=12 twist=20 lean=5 trailing=cut >soup.bpx
  unchanged soup.bpx 'topo-orient -q | blend-roll --radius 2@ --edge-radius 1@' 0 moved scaled scrambled trimmed
}

@test "a fillet comes back through the other periodic face alike, and one too large is refused alike" {
  make-shape kind=sector wall=cylinder blades=60 trailing=sharp span=8 | topo-orient -q -o sector.bpx
  unchanged sector.bpx 'blend-roll --radius 3@' 1 moved iges step
  ! is_sanitized || return 0
  EXPECTED=1 unchanged sector.bpx 'blend-roll --radius 9@' 1 scaled scrambled
}

@test "sections become a row alike" {
  ! is_sanitized || skip "the other tests of rows do as much"
  turbine
  sect-read -q --units mm --axis x --blades 40 --hub hub.txt --shroud shroud.txt sections.txt -o sections.bpx
  unchanged sections.bpx 'skin-fair -q | row-build -q | blend-roll --radius 1@' 3 moved scaled
  unchanged solid.bpx 'row-build -q --solid sector --disc-depth 10@' 3 scrambled
}

@test "a blade is cooled alike" {
  ! is_sanitized || skip "the other tests of cooling do as much"
  turbine
  sect-read -q --units mm --axis x sections.txt | skin-fair -q -o lone.bpx
  WITHIN=1e-4 unchanged lone.bpx 'core-offset -q --wall 0.8@ --tip-cap 1.5@ | te-slot -q --count 3' 4 \
    moved scaled scrambled step
}
