# Files as editors, Windows and spreadsheets save them give what the clean file gives.
load common

DATA=$SOURCE/tests/data

# The model in a stream, but for the line numbers in its sections' names.
shape() { sed -E 's/<section name="[^"]*"/<section/'; }

# saved FORM: standard input, which is UTF-8, saved that way.
saved() {
  case $1 in
  bom) printf '\xef\xbb\xbf' && cat ;;
  crlf) sed 's/$/\r/' ;;
  cr) tr '\n' '\r' ;;
  notepad) printf '\xff\xfe' && sed 's/$/\r/' | iconv -f UTF-8 -t UTF-16LE ;;
  blank-rows) sed G ;;
  blank-ends) printf '\n\n' && cat && printf '\n \n\n' ;;
  title) echo 'Läufer 7 – “Entwurf”, Stand 3. Mai' && cat ;;
  semicolons) tr ',.' ';,' ;;
  commas) tr . , ;;
  tabs) tr , '\t' ;;
  quoted) sed -E 's/[^,]+/"&"/g' ;;
  *+*) saved "${1%%+*}" | saved "${1#*+}" ;;
  *) iconv -f UTF-8 -t "$1" ;;
  esac
}

# reads_alike FILE 'FORM...' COMMAND...: under the sanitizers, only the last form.
reads_alike() {
  local file=$1 forms=$2 form
  shift 2
  ! is_sanitized || forms=${forms##* }
  mkdir -p other
  "$@" -q "$file" | shape >clean
  for form in $forms; do
    saved "$form" <"$file" >"other/${file##*/}"
    "$@" -q "other/${file##*/}" | shape | cmp - clean || { echo "$file as $form" && return 1; }
  done
}

EVERY='bom cr notepad'

write_table() {
  awk 'BEGIN { print "section,z (mm),r (mm),θ (°)"
    for (s = 1; s <= 2; s++) for (i = 0; i < 12; i++)
      printf "%d,%.3f,%.1f,%.3f\n", s, 20 * cos(i * 0.5236), 100 + 10.5 * s, 2 * sin(i * 0.5236) }' >table.csv
}

@test "a table keeps its headings and numbers however it is saved" {
  write_table
  reads_alike table.csv "$EVERY blank-ends UTF-16BE UTF-32 blank-rows title semicolons tabs quoted semicolons+title+notepad" sect-read
  sed -i 's/θ/theta/; s/,-/,–/g' table.csv
  reads_alike table.csv 'CP1252 semicolons+title+crlf+CP1252' sect-read
  sed -i '1s/°/deg/; s/–/-/g; 1i Лопатка' table.csv
  reads_alike table.csv 'CP1251 SHIFT_JIS' sect-read
}

@test "what is ambiguous in a table is named" {
  write_table
  saved semicolons <table.csv | sed '5s/,/./g' >mixed.csv
  refuses 1 'mixed.csv:5: decimal points \(line 5\) and decimal commas \(line 4\) are mixed' sect-read mixed.csv
  saved commas <table.csv >commas.csv
  refuses 1 'commas.csv:2: the rows have 7 numbers' sect-read commas.csv
}

@test "a TurboGrid set, a .geomTurbo and an .ibl" {
  sect-write -q "$DATA/version-1-graded.bpx" --sections 2 -o set.inf
  for file in set.geomTurbo set.ibl; do
    sect-read -q set.inf | sect-write -q -o $file
    reads_alike $file 'notepad blank-rows' sect-read
  done
  reads_alike set_profile.curve 'bom title commas' sect-read --units mm
  cp set_*.curve other
  mv other/set_hub.curve other/Nabe_größer.curve
  cp other/Nabe_größer.curve .
  sed -i 's/set_hub/Nabe_größer/' set.inf
  reads_alike set.inf 'notepad blank-rows+title+CP1252' sect-read
}

@test "a .bgi, an .rtzt and a design" {
  printf '%s\n' 7 0 0 '2 N' '0 3' '30 0 10 2' '50 0.5 10 2.5' '80 0.98 10 2' '1 2' '30 0 0 1.5' '80 0.98 0 1' >wheel.rtzt
  reads_alike wheel.rtzt 'notepad blank-rows+commas+bom' blade-stack
  saved title <wheel.rtzt >titled.rtzt
  refuses 1 'titled.rtzt:1: this starts neither' blade-stack titled.rtzt
  reads_alike "$DATA/impeller.bgi" 'cr+bom notepad blank-rows+title+CP1252' blade-stack
  sed 's/"fan"/"Lüfter"/' "$DATA/version-1.xml" >design.xml
  reads_alike design.xml 'bom crlf notepad' blade-stack
  saved CP1252 <design.xml >legacy.xml
  refuses 1 'legacy.xml:3: .*encoding' blade-stack legacy.xml
  sed 's/"UTF-8"/"windows-1252"/' legacy.xml | blade-stack -q - | shape | cmp - clean
  sed 's/0\.08/0,08/' design.xml >comma.xml
  refuses 1 'comma.xml:8: .*the decimal mark is a point' blade-stack comma.xml
}

@test "IGES, STEP and the stream, with names beyond ASCII" {
  make-shape kind=box | sed 's/name="soup"/name="NAME"/' >box.bpx
  step-write -q box.bpx | sed 's/NAME\x27/Läufer € 叶片\x27/' >box.stp
  reads_alike box.stp "$EVERY blank-rows" step-read
  grep -q 'name="Läufer € 叶片"' clean
  iges-write -q box.bpx | sed 's/4HNAME/4HÄß€É/' >box.igs
  reads_alike box.igs "$EVERY blank-rows CP1252" iges-read
  grep -q 'name="Äß€É"' clean
  reads_alike "$DATA/version-1.bpx" 'bom notepad' step-write
}
