# The limits of bladepipe-limits(7) that take long to reach, and large files that are within them.
# shellcheck disable=SC2016 # awk's variables
load ../cli/common
load ../cli/limits

@test "endless input ends at the limit" {
  CAP=1200 past 'larger than the limit of 1024 MiB' iges-read <(yes)
}

@test "a small archive of more than a GiB" {
  { head -c 6M /dev/urandom && head -c 1100M /dev/zero; } | gzip -1 >large.gz
  CAP=2500 past 'unpacks to more than the limit of 1024 MiB' step-read large.gz
  head -c 100M /dev/zero | gzip >bomb.gz
  refuses 1 'limit of 64 MiB and 200 times its size' capped proj-db unpack new.bpdb bomb.gz
}

@test "STEP assemblies and composite curves that double" {
  past 'limit of 20000000 control points' step-read <((echo "#5=POLYLINE('',(#3,#4));" && assembly 9 10) | step)
  past 'limit of 1000000 control points' step-read <(awk 'BEGIN { print "#10=POLYLINE(\047\047,(#3,#4,#3));"
    for (n = 10; n < 60; n += 2) printf "#%d=COMPOSITE_CURVE_SEGMENT($,.T.,#%d);#%d=COMPOSITE_CURVE(\047\047,(#%d,#%d),.F.);\n", n + 1, n, n + 2, n + 1, n + 1
    print "#5=SHAPE_REPRESENTATION(\047\047,(#60),#1);" }' | step)
}

@test "sections" {
  local triangle='0 0 &\n9 0 &\n0 9 &\n0 0 &\n'
  past 'limit of 10000000 lines' sect-read <(echo 1 2 3 && head -c 10000001 /dev/zero | tr '\0' '\n')
  past ':50001: .* limit of 10000 sections' sect-read --units mm <(repeat 10001 "$triangle\n")
  past 'limit of 100 splitters' sect-read --units mm <(repeat 102 "## blade\n$triangle\n${triangle//&/-&}")
  local curve='NI_BEGIN basic_curve\nNAME c&\nZR\n'
  past 'limit of 10000 curves' sect-read --units mm <(repeat 10001 "${curve}1\n0 1\nNI_END basic_curve\n")
  past 'limit of 1000000 points' sect-read --units mm <(repeat 1 "${curve}2000\n" && repeat 2000 '& 1\n' &&
    printf '%s\n' 'NI_END basic_curve' 'NI_BEGIN channel_curve hub' && repeat 502 'VERTEX P c1 1\n')
}

@test "long files of the kinds that tempt a reader to quadratic time are read or refused within the cap" {
  # A section broken by a blank line after every third row.
  awk 'BEGIN { for (z = 0; z < 2; z++) { print "# section"; for (i = 0; i <= 90000; i++)
    printf "%.9f %.9f %d\n%s", 9 * cos(i * 6.2831853072 / 90000), sin(i * 6.2831853072 / 90000), z, i % 3 == 2 ? "\n" : "" } }' |
    capped sect-read -q --units mm --report report.json -o /dev/null
  holds report.json '.stacks[0].sections == 2'
  past 'holds no geometry' iges-read <(echo "406$(repeat 200000 ',900000Ha');" | iges)
  past 'the rows have|no rows' sect-read <(echo "x$(repeat 300000 ' 1')" && echo '1.5 2 3 4 5')
}

@test "20,000 faces in 200 MB of IGES pass, and as STEP too" {
  awk 'BEGIN { n = 14; head = "128," n "," n ",1,1,0,0,1,0,0"
    for (d = 0; d < 2; d++) for (i = -1; i <= n + 1; i++) head = head "," (i < 0 ? 0 : i > n ? n : i)
    for (i = 0; i < (n + 1) ^ 2; i++) { head = head ",1"; net = net sprintf(",%.12f,%.12f,Z", i % (n + 1), int(i / (n + 1))) }
    for (face = 0; face < 20000; face++) { points = net; gsub(/Z/, face, points); print head points ";" } }' | iges >large.igs
  [ "$(wc -c <large.igs)" -gt 200000000 ]
  iges-read -q large.igs --report iges.json | step-write -q -o large.stp
  [ "$(wc -c <large.stp)" -gt 200000000 ]
  step-read -q large.stp --report step.json -o /dev/null
  holds iges.json '.faces == 20000'
  holds step.json '.faces == 20000'
}
