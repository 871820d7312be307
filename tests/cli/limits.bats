# Input past each limit of bladepipe-limits(7) is refused by name, within a cap on memory and processor time.
# shellcheck disable=SC2016 # awk's variables
load common

# capped COMMAND...: in $CAP MiB, or 400. The sanitizers need more address space than any cap leaves.
capped() (
  is_sanitized || ulimit -v $((${CAP:-400} * 1024)) -t 20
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

@test "every reader refuses a file that is too large, and /dev/zero" {
  truncate -s 1025M large
  for program in iges-read step-read sect-read blade-stack model-info; do
    past 'large is larger than the limit of 1024 MiB' $program large
    past '/dev/zero starts with more zero bytes than the limit of 1 MiB' $program /dev/zero
  done
  refuses 1 'limit of 1 MiB' capped proj-db unpack new.bpdb /dev/zero
  [ ! -e new.bpdb ]
  printf '%s\n' 'Profile Data File: large' 'Geometry Units: mm' >set.inf
  past 'limit of 1024 MiB' sect-read set.inf
}

@test "endless input ends at the limit, or where the memory does" {
  ! is_sanitized || skip "it needs a cap on memory"
  CAP=100 past 'out of memory after [0-9]+ MiB.* limit on input is 1024 MiB' step-read <(yes)
  CAP=1200 past 'larger than the limit of 1024 MiB' iges-read <(yes)
}

@test "compression that multiplies is refused" {
  head -c 16M /dev/zero | gzip >part.gz
  for _ in {1..80}; do cat part.gz; done | gzip >bomb.gz
  past 'limit of 64 MiB and 200 times its size' step-read bomb.gz
  refuses 1 'limit of 64 MiB and 200 times its size' capped proj-db unpack new.bpdb bomb.gz
  echo '116,0,0,0;' | iges | gzip | bzip2 | gzip | bzip2 >four
  iges-read -q four -o /dev/null
  gzip <four >five
  past 'packed more often than the limit of 4 times' iges-read five
}

@test "small files that claim huge counts take no memory" {
  for record in '126,2000000000,3' '128,40000,40000,3,3' '106,2,2000000000' '102,2000000000' '112,3,1,3,100000000'; do
    echo "$record,0,0,1,0,0;" | iges >claim.igs
    past 'its counts call for [0-9]{10,} parameters, but it has' iges-read claim.igs
  done
  step >claim.stp <<<"#5=SHAPE_REPRESENTATION('',(#6),#1);
    #6=B_SPLINE_CURVE_WITH_KNOTS('',1,(#3,#4),\$,.F.,.F.,(2000000000,2000000000),(0,1),\$);"
  past 'they add up to 4000000000, where 2 points' step-read claim.stp
  printf '%s\n' 'UNITS mm' suction SECTIONAL 99999999 XYZ 99999999 '0 0 0' >claim.geomTurbo
  past 'cut off before the last point' sect-read claim.geomTurbo
  past 'splitters is .* limit of 100$' blade-stack <(echo 7 99999999)
  past 'layers is .* limit of 1000$' blade-stack <(echo 7 0 0 99999999 N)
  past 'points is .* limit of 1000000$' blade-stack <(echo 7 0 0 2 N 0 99999999)
  past 'blades is .* limit of 100000$' blade-stack <(echo 100001 0)
}

@test "degree, distance, stretch and weight" {
  past 'degree is 32, .* limit of 31' iges-read <(echo '126,40,32;' | iges)
  past '32 is not between 1 and the limit of 31' step-read <(
    step <<<"#5=SHAPE_REPRESENTATION('',(#6),#1);#6=BEZIER_CURVE('',32,(#3,#4),\$,.F.,.F.);"
  )
  past 'degree="32" is not a whole number from 1 to 31' model-info <(sed 's/degree="2"/degree="32"/' "$SOURCE/tests/data/version-1.bpx")
  past 'beyond the limit of 1e\+15 mm' iges-read <(echo '116,2e15,0,0;' | iges)
  past 'beyond the limit of 1e\+15 mm' sect-read --units m <(repeat 2 '0 0 &\n2e13 0 &\n0 2e13 &\n0 0 &\n\n')
  past 'limit of 1000 times another' iges-read <(printf '%s\n' '124,2000,0,0,0,0,1,0,0,0,0,1,0;' '116,0,0,0;' '196,3,5;' '184,1,5,1;' | iges)
  past 'weight at parameter 12 is 1e\+13' iges-read <(echo '126,1,1,0,0,0,0,0,0,1,1,1,1e13,0,0,0,1,0,0;' | iges)
}

# figures LEVELS COPIES RECORD: an IGES file in which each level holds so many instances of the one below.
figures() {
  awk -v levels="$1" -v copies="$2" -v record="$3" 'BEGIN { print record; members = "1,1"
    for (n = 1; levels--; n += copies) {
      print "308,0,1Ha," members ";"; figure = 2 * n++ + 1; members = copies
      for (k = 0; k < copies; k++) { print "408," figure "," k ",0,0;"; members = members "," 2 * (n + k) + 1 } } }' | iges
}

@test "IGES instances that nest or multiply" {
  figures 3 10 '110,0,0,0,1,0,0;' | iges-read -q | model-info --json | holds - '.bodies | length == 1000'
  past 'nested deeper than the limit of 100' iges-read <(figures 60 1 '116,0,0,0;')
  past 'instances expand to .* limit of 1000000' iges-read <(figures 9 10 '116,0,0,0;')
  past 'limit of 20000000 control points' iges-read <(figures 5 10 "106,2,1000$(repeat 1000 ',&,0,0');")
  # Composite curves that double, under an edge list.
  past 'instances expand to .* limit of 1000000' iges-read <(
    awk 'BEGIN { print "116,0,0,0;"; for (i = 1; i < 80; i += 2) print "102,2," i "," i ";"; print "504,1,81,1,1,1,1;" }' | iges
  )
}

# assembly LEVELS COPIES: a STEP file in which each level holds so many instances of the one below, and the last #5.
assembly() {
  awk -v levels="$1" -v copies="$2" 'BEGIN { items = "#5"
    for (n = 10; levels-- >= 0; n += copies + 2) {
      printf "#%d=SHAPE_REPRESENTATION(\047\047,(%s),#1);#%d=REPRESENTATION_MAP(#2,#%d);\n", n, items, n + 1, n; items = "#2"
      for (k = 2; k < copies + 2; k++) { items = items ",#" n + k; printf "#%d=MAPPED_ITEM(\047\047,#%d,#2);\n", n + k, n + 1 } } }'
}

@test "STEP instances and curves that nest or multiply" {
  local line="#5=POLYLINE('',(#3,#4));"
  (echo "$line" && assembly 2 10) | step | step-read -q | model-info --json | holds - '.bodies | length == 100'
  past 'nested deeper than the limit of 100' step-read <((echo "$line" && assembly 200 1) | step)
  past 'limit of 20000000 control points' step-read <((echo "#5=POLYLINE('',(#3$(repeat 1000 ',#4,#3')));" && assembly 4 11) | step)
  ! is_sanitized || return 0
  past 'limit of 20000000 control points' step-read <((echo "$line" && assembly 9 10) | step)
  past 'limit of 1000000 control points' step-read <(awk 'BEGIN { print "#10=POLYLINE(\047\047,(#3,#4,#3));"
    for (n = 10; n < 60; n += 2) printf "#%d=COMPOSITE_CURVE_SEGMENT($,.T.,#%d);#%d=COMPOSITE_CURVE(\047\047,(#%d,#%d),.F.);\n", n + 1, n, n + 2, n + 1, n + 1
    print "#5=SHAPE_REPRESENTATION(\047\047,(#60),#1);" }' | step)
}

@test "STEP lists, parts and types" {
  past 'limit of 32 lists' step-read <(step <<<"#5=A$(repeat 33 '(')$(repeat 33 ')');")
  past 'limit of 100 parts' step-read <(step <<<"#5=($(repeat 101 'A&()'));")
  past 'limit of 10000 types' step-read <(repeat 10000 '#10&=A&();' | step)
}

@test "XML entities, depth and attributes" {
  local laughs='<!DOCTYPE a [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;&a;"><!ENTITY c "&b;&b;&b;&b;">]>'
  past 'limit on declared entities is 0' blade-stack <(echo "$laughs<blade-design name='&c;'/>")
  past 'limit on declared entities is 0' model-info <(echo "$laughs<bladepipe-model name='&c;'></bladepipe-model>")
  past 'limit on declared entities is 0' hom-diffuse --table <(echo "$laughs<materials>&c;</materials>") "$SOURCE/tests/data/version-1-graded.bpx"
  past 'nested deeper than the limit of 64' blade-stack <(repeat 100000 '<a>')
  past ':2: an element has more than the limit of 256 attributes' blade-stack <(printf '\n<a' && repeat 100000 ' a&=""' && echo '/>')
}

@test "designs, tables and formulas" {
  local model=$SOURCE/tests/data/version-1-graded.bpx
  past 'limit of 1000 sections' blade-stack <(echo "<blade-design>$(repeat 1001 '<section/>')</blade-design>")
  past 'limit of 100 splitters' blade-stack <(echo "<blade-design>$(repeat 101 '<splitter/>')</blade-design>")
  past 'limit of 2000 settings and blocks' blade-stack <(echo 'Begin Defaults' && repeat 2001 'A&=B\n')
  past 'limit of 100 splitters' blade-stack <(cat "$SOURCE/tests/data/impeller.bgi" && repeat 100 'New Blade\nPitchFraction=0.1\nEnd Blade\n')
  past 'limit of 2000 materials' hom-diffuse --table <(echo "<materials>$(repeat 2001 '<material/>')</materials>") "$model"
  refuses 2 'limit of 2000 characters' hom-diffuse --source "$(repeat 2001 '(')" "$model"
}

@test "sections" {
  local triangle='0 0 &\n9 0 &\n0 9 &\n0 0 &\n'
  past 'limit of 10000000 lines' sect-read <(echo 1 2 3 && head -c 10000001 /dev/zero | tr '\0' '\n')
  past ':50001: .* limit of 10000 sections' sect-read --units mm <(repeat 10001 "$triangle\n")
  past 'limit of 100 splitters' sect-read --units mm <(repeat 102 "## blade\n$triangle\n${triangle//&/-&}")
  local curve='NI_BEGIN basic_curve\nNAME c&\nZR\n'
  past 'limit of 10000 curves' sect-read --units mm <(repeat 10001 "${curve}1\n0 1\nNI_END basic_curve\n")
  past 'limit of 1000000 points' sect-read --units mm <(repeat 1 "${curve}2000\n" && repeat 2000 '& 1\n' &&
    printf '%s\n' 'NI_END basic_curve' 'NI_BEGIN channel_curve hub' && repeat 2000 'VERTEX P c1 1\n')
}

@test "long files of the kinds that tempt a reader to quadratic time are read or refused within the cap" {
  ! is_sanitized || skip "it needs a cap on time"
  # A section broken by a blank line after every third row.
  awk 'BEGIN { for (z = 0; z < 2; z++) { print "# section"; for (i = 0; i <= 90000; i++)
    printf "%.9f %.9f %d\n%s", 9 * cos(i * 6.2831853072 / 90000), sin(i * 6.2831853072 / 90000), z, i % 3 == 2 ? "\n" : "" } }' |
    capped sect-read -q --units mm --report report.json -o /dev/null
  holds report.json '.stacks[0].sections == 2'
  past 'holds no geometry' iges-read <(echo "406$(repeat 200000 ',900000Ha');" | iges)
  past 'the rows have|no rows' sect-read <(echo "x$(repeat 300000 ' 1')" && echo '1.5 2 3 4 5')
}
