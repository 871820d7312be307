# What the tests of the study share. Load it after common.
# shellcheck shell=bash

STUDY=$SOURCE/contrib/study
PATH=$STUDY:$PATH
export OMP_NUM_THREADS=1
unset MAKEFLAGS MAKELEVEL

need_solvers() {
  ! is_sanitized || skip "the solvers would be given the same"
  local program
  for program in gmsh ccx gnuplot; do command -v $program >/dev/null || skip "no $program"; done
  /usr/bin/python3 -c 'import numpy' 2>/dev/null || skip "no NumPy"
  /usr/bin/python3 -c 'import scipy' 2>/dev/null || skip "no SciPy"
}

# vane_sector [SETTING...]: a stub of a vane on the flat face z = 0 of a disc's sector.
vane_sector() {
  make-shape kind=sector hub_radius=40 blades=12 chord=14 span=8 thickness=4 camber=1 leading_radius=1.5 \
    trailing_radius=1.2 stagger=15 ahead=14 behind=6 depth=5 "$@" | topo-orient --quiet
}

vane() { vane_sector "$@" | blend-roll --radius 2; }
