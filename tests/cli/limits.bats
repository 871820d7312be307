# Input past each limit of bladepipe-limits(7) is refused by name, within a cap on memory and processor time.
# The costly ones are in tests/long.
# shellcheck disable=SC2016 # awk's variables
load common
load limits

setup() {
  ! is_sanitized || skip "the sanitizers need more address space than any cap leaves"
  cd "$BATS_TEST_TMPDIR" || return
}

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

@test "endless input ends where the memory does" {
  CAP=60 past 'out of memory after [0-9]+ MiB.* limit on input is 1024 MiB' step-read <(yes)
}

@test "compression that multiplies is refused" {
  head -c 4M /dev/zero | gzip >part.gz
  repeat 300 'part.gz ' | xargs cat | gzip >bomb.gz
  past 'limit of 64 MiB and 200 times its size' step-read bomb.gz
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

@test "a small job needs no more than a small cap on data" {
  make-shape --iges kind=plate >plate.igs
  (ulimit -d 30000 && iges-read -o capped.bpx plate.igs)
  iges-read plate.igs | cmp - capped.bpx
}

@test "absurd geometry is refused before it is searched or meshed" {
  awk 'BEGIN { knots = "0,0,0,1,2,3,4,5,5,5,"; printf "128,6,6,2,2,0,0,1,0,0,%s%s", knots, knots
    for (i = 0; i < 49; i++) printf "1,"
    for (i = 0; i < 49; i++) printf "%d,%d,%s,", i % 7, i / 7, i == 8 ? "1e5" : 0
    print "0,5,0,5;" }' | iges | iges-read -o spike.bpx
  past 'million triangles' mesh-write spike.bpx
  make-shape kind=plate | topo-orient -q | sed 's/<vertex point="[^"]*"/<vertex point="1e6 0 0"/' >torn.bpx
  past 'misses its edge by .* damaged' blend-roll torn.bpx
  blade-stack "$SOURCE/contrib/examples/fan/fan.xml" | skin-fair -q  |
    sed 's/<vertex point="[^"]*"/<vertex point="1e6 0 0"/' >torn.bpx
  past 'gap of 1e\+06 mm' core-offset torn.bpx
  past 'misses its edge by .* damaged' hom-diffuse --fix root:1 torn.bpx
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

@test "STEP instances and curves that nest or multiply" {
  local line="#5=POLYLINE('',(#3,#4));"
  (echo "$line" && assembly 2 10) | step | step-read -q | model-info --json | holds - '.bodies | length == 100'
  past 'nested deeper than the limit of 100' step-read <((echo "$line" && assembly 200 1) | step)
  past 'limit of 20000000 control points' step-read <((echo "#5=POLYLINE('',(#3$(repeat 1000 ',#4,#3')));" && assembly 4 11) | step)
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
  past 'nested deeper than the limit of 64' blade-stack <(repeat 300 '<a>')
  past ':2: an element has more than the limit of 256 attributes' blade-stack <(printf '\n<a' && repeat 300 ' a&=""' && echo '/>')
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
