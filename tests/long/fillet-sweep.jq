# The verdict on each fillet of fillet-sweep.bash, and the counts. Run it with -n on the records.

def volume(chosen): [.bodies[] | select(.name | chosen).volume] | add;
def fluid: volume(. == "fluid");
def metal: volume(. != "fluid");

# What is wrong with a fillet that was written. Crease and wall's end cut some of its volume off.
def faults:
  (if .solid == "wheel" then .blades else 1 end) as $pitches
  | (((.after | metal) - (.before | metal)) / $pitches) as $gain
  | ((.before | fluid) - (.after | fluid)) as $loss
  | (1e-3 * $gain + 1e-7 * (.before | fluid + metal / $pitches)) as $blur
  | (select([.before, .after | .bodies | map([.name, .kind])] | .[0] != .[1]) | "the bodies changed"),
    (select(($gain - $loss | fabs) > $blur) | "the metal gains \($gain) and the fluid loses \($loss)"),
    (select((.report.added_volume / $pitches - $gain | fabs) > $blur) | "it gains \($gain), not as reported"),
    (select($gain > 1.5 * .expected.most + $blur
            or $gain < .expected.least / (if .expected.room == "clear" then 1.5 else 3 end) - $blur)
     | "it gains \($gain), where \(.expected.least) to \(.expected.most) is expected"),
    (select(.report.tangency_degrees < 0.1 | not) | "it is not tangent"),
    (select(([.after.bodies[].tolerance] | max) > 1e-4 * .expected.chord) | "it has a wide gap"),
    (select(.judged) | ([.after.bodies[] | select(.name != "wheel").volume] | add) as $ours | .judged
     | select(.valid and .free_edges == 0 and ([.solids[].volume] | add / $ours - 1 | fabs) < 1e-5 | not)
     | "the judge disagrees");

def verdict:
  if .status == 1 and (.said | test("does not fit: .* near \\(")) then {outcome: "refused", why: .said}
  elif .status == 124 or .status == 152 then {outcome: "hung"}
  elif .status != 0 then {outcome: "crashed", why: .said}
  elif .sound | not then {outcome: "wrong", why: .said}
  else [faults] | if . == [] then {outcome: "made"} else {outcome: "wrong", why: join("; ")} end
  end;

def tally(key): group_by(key) | map({key: (.[0] | key), value: length}) | from_entries;
def row_label: "\(.set), lean \(.lean), \(.blades) blades, \(.solid)";

[foreach inputs as $record (null;
   if $record.row then $record else . end;
   if $record.row then select(.status != 0) | {row, outcome: "no row", line: "row \(.row): \(row_label): \(.said)"}
   else . + $record | . + verdict
     | {case, outcome, room: .expected.room, judged: (.judged != null),
        gap: ((([.after.bodies[]?.tolerance] | max) // 0) / .expected.chord),
        line: "case \(.case): \(row_label), radius \(.radius), \(.edge_radius) at the edges, \(.at), room \(
          .expected.room): \(.outcome) \(.why // "")"}
   end)]
| map(select(.case)) as $cases
| {fillets: ($cases | length),
   rows_refused: (length - ($cases | length)),
   outcomes: ($cases | tally(.outcome)),
   by_room: ($cases | group_by(.room) | map({key: .[0].room, value: tally(.outcome)}) | from_entries),
   can_fit: ($cases | map(select(.room == "clear" or .room == "crease"))
     | {drawn: length, made: map(select(.outcome == "made")) | length}),
   judged: ($cases | map(select(.judged)) | length),
   widest_gap_in_chords: ($cases | max_by(.gap) | {case, gap}),
   failures: map(select(.outcome != (if .room == "none" then "refused" else "made" end)).line)}
