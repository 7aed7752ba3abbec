local pieces = {'a', 'b', '.', '%a', '%d', '%S', '%p', '%W', '[ab]', '[^a-c]', '[%d-]', '[]]', '*', '+', '-', '?',
  '(a)', '(.-)', '(%w+)', '()', '(', ')', '^', '$', '%1', '%b()', '%f[%w]', '%.', '[', '%', ' '}
for _ = 1, 300 do
  local subject, pattern = phrase({'a', 'b', 'ab', '1', ' ', '(', ')', '.', '-', ']', 'Z', '\200'}, 10),
    phrase(pieces, 4)
  try(string.find, subject, pattern, random(-4, 5), random(6) == 1)
  try(string.match, subject, pattern)
  try(string.gsub, subject, pattern, pick{'<%0>', '%1%%', '%2', '', {a = 'A', b = false}, string.len}, pick{1, 99})
  try(function()
    local found = {}
    for first, second in subject:gmatch(pattern) do found[#found + 1] = {first, second} end
    return found
  end)
  try(string.sub, subject, random(-12, 12), random(-12, 12))
  try(string.byte, subject, random(-12, 12), pick{random(-12, 12), nil})
end
return report
