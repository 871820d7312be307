# A line for each way in which the second input, at $scale times the size, differs from the first. See properties.bash.

def figures($size):
  {status: (.status // 0 | tostring)}
  + ([.bodies[]? | select(.kind != "wire") | .name as $body
      | {"\($body) is": .kind, "\($body) volume": (.volume / pow($size; 3))},
        (.face_list | group_by(.role)[] | {"\($body) \(.[0].role // "other") area": (map(.area) | add / pow($size; 2))})]
     | add);

(input | figures(1)) as $plain | (input | figures($scale)) as $varied
| (if $plain.status == $varied.status then $plain + $varied | keys[] else "status" end) as $key
| [$plain[$key], $varied[$key]]
# The border of a fillet or slot may slide along its support much farther than the solid changes.
| select(if all(type == "number") then (.[0] - .[1] | fabs) > $within * .[0] * (if $key | endswith("area") then 1000 else 1 end)
         else .[0] != .[1] end)
| "\($key) \(.[1]), not \(.[0])"
