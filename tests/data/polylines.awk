# awk -f polylines.awk POINTS: each paragraph of x y z rows as a closed polyline (106, form 12) in an IGES file.
function put(text) { parameters = parameters sprintf("%-64s%8dP%7d\n", text, 2 * NR - 1, ++lines) }
BEGIN { RS = "" }
{
  first = lines + 1
  put("106,2," NF / 3 + 1 ",")
  for (i = 1; i <= NF; i += 3) put($i "," $(i + 1) "," $(i + 2) ",")
  put($1 "," $2 "," $3 ";")
  directory = directory sprintf("%8d%8d%48s00000000D%7d\n", 106, first, "", 2 * NR - 1)
  directory = directory sprintf("%8d%16s%8d%8d%32sD%7d\n", 106, "", lines - first + 1, 12, "", 2 * NR)
}
END {
  printf "%-72sS%7d\n%-72sG%7d\n", "", 1, "1H,,1H;,1Ha,1Ha,1Ha,1Ha,32,38,6,308,15,1Ha,1.,2,2HMM,1,1.;", 1
  printf "%s%sS%7dG%7dD%7dP%7d%40sT%7d\n", directory, parameters, 1, 1, 2 * NR, lines, "", 1
}
