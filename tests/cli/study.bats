# The parts of the stress study. tutorial.bats runs a small one, and tests/long/study.bats the whole.
load common
load study

# read_table FILE: what it holds, in mm and MPa.
read_table() {
  (cd "$STUDY" && /usr/bin/python3 -BS -c 'import sys, pathlib, pressure_table, programs
def main():
    for name in sys.argv[1:]:
        table = pressure_table.read_table(pathlib.Path(name))
        print(*(f"{value:.6g}" for row in table.points for value in row), *table.by_role)
programs.start(main)' "${@/#/$BATS_TEST_TMPDIR/}")
}

@test "pressure tables are read as solvers and spreadsheets write them, and doubtful ones are refused" {
  ! is_sanitized || skip
  [ -x /usr/bin/python3 ] || skip "no Python"
  printf '# p  FACE_DATA 1\n# x  y  z  p\n0.001 0.002 0.0035 -2.5e4\n' >foam
  printf '[Name]\nBlade\n\n[Data]\nX [ m ], Y [ m ], Z [ m ], Pressure [ Pa ]\n1e-3, 2e-3, 3.5e-3, -25000\n' >cfx
  printf 'nodenumber,    x-coordinate,    y-coordinate,    z-coordinate, pressure\n1, .001, .002, .0035, -25000\n' >fluent
  printf '"p","Points:0","Points:1","Points:2"\n-25000,0.001,0.002,0.0035\n' >paraview
  printf 'Düse\r\nx_mm;y (mm);z [cm];Static Pressure (kPa)\r\n1;2;0,35;-25\r\n;;;\r\n' | iconv -f UTF-8 -t UTF-16 >excel
  [ "$(read_table foam cfx fluent paraview excel | uniq -c | xargs)" = '5 1 2 3.5 -0.025' ]
  bad() { printf '%b' "$2" >bad && refuses 1 "$1" read_table bad; }
  bad 'no line has the headings' '1,2,3,4\n'
  bad 'bad:2: there are 5 values under 4' 'x,y,z,p\n1,2,3,4,5\n'
  bad "bad:2: 'nan' is not a number" 'x,y,z,p\n1,2,3,nan\n'
  bad "bad:2: '#N/A' is not a number" 'x,y,z,p\n#N/A,2,3,4\n1,2,3,4\n'
  bad 'decimals or thousands' 'face;p\ntip;12,500\n'
  bad "the unit 'atm'" 'face,p [atm]\ntip,1\n'
  bad "bad:3: the face 'tip'" 'face,p\ntip,1\ntip,2\n'
}

@test "the search walks along the limit to a known optimum, past fillets that fail" {
  ! is_sanitized || skip
  [ -x /usr/bin/python3 ] || skip "no Python"
  # With a mass of r^2 + e^2 of at most 10, the larger of 1/r and 3/e is least at r = 1, e = 3.
  (cd "$STUDY" && /usr/bin/python3 -BS -c 'from search import *
def mass(point):
    if point.radius > 3:
        raise Failure("does not fit")
    return point.radius ** 2 + point.edge_radius ** 2
search, results = Search(Point(0.5, 0.5), Point(4, 4), 10, mass), {}
points = [Point(2, 2)]
while points:
    for p in points:
        failed = 1.3 < p.radius < 1.35
        results[p] = Result(message="no") if failed else Result(mass(p), max(1 / p.radius, 3 / p.edge_radius))
    points = search.next_round(results)
print(json.dumps([len(results), *results[best_of(results, 10)][:2]]))') | holds - '.[0] < 15, .[1] <= 10, .[2] < 1.025'
}
