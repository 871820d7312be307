# Caps, and makers of files, for the tests of limits.
# shellcheck shell=bash disable=SC2016 # awk's variables

# capped COMMAND...: in $CAP MiB, or 400.
capped() (
  ulimit -v $((${CAP:-400} * 1024)) -t 20
  exec "$@"
)

# past PATTERN PROGRAM ARGUMENT...
past() { refuses 1 "$1" capped "$2" --threads 1 "${@:3}"; }

# iges: a file of the records on standard input, one a line.
iges() {
  awk '{ type[NR] = $0 + 0; first[NR] = lines + 1
         for (at = 1; at <= length($0); at += 64) card[++lines] = sprintf("%-64s%8d", substr($0, at, 64), 2 * NR - 1) }
    END { printf "%72sS%7d\n%-72sG%7d\n", "", 1, ",,,,,,,,,,,,1.,2,2HMM;", 1
          for (i = 1; i <= NR; i++) printf "%8d%8d%56sD%7d\n%8d%64sD%7d\n", type[i], first[i], "", 2 * i - 1, type[i], "", 2 * i
          for (i = 1; i <= lines; i++) printf "%sP%7d\n", card[i], i
          printf "%72sT%7d\n", "", 1 }'
}

# step: a file of the entities on standard input. #1 is a context, #2 a placement, and #3 and #4 are points.
step() {
  echo "ISO-10303-21;HEADER;ENDSEC;DATA;#1=GEOMETRIC_REPRESENTATION_CONTEXT(3);#2=AXIS2_PLACEMENT_3D('',#3,\$,\$);"
  echo "#3=CARTESIAN_POINT('',(0,0,0));#4=CARTESIAN_POINT('',(1,0,0));"
  cat
  echo 'ENDSEC;END-ISO-10303-21;'
}

# repeat COUNT TEXT: with each & in TEXT counting from 1.
repeat() { awk -v count="$1" -v text="$2" 'BEGIN { n = split(text, parts, "&")
  for (i = 1; i <= count; i++) for (k = 1; k <= n; k++) printf "%s%s", parts[k], k < n ? i : "" }'; }

# assembly LEVELS COPIES: a STEP file in which each level holds so many instances of the one below, and the last #5.
assembly() {
  awk -v levels="$1" -v copies="$2" 'BEGIN { items = "#5"
    for (n = 10; levels-- >= 0; n += copies + 2) {
      printf "#%d=SHAPE_REPRESENTATION(\047\047,(%s),#1);#%d=REPRESENTATION_MAP(#2,#%d);\n", n, items, n + 1, n; items = "#2"
      for (k = 2; k < copies + 2; k++) { items = items ",#" n + k; printf "#%d=MAPPED_ITEM(\047\047,#%d,#2);\n", n + k, n + 1 } } }'
}
