local json = {'[', ']', '{', '}', ',', ':', '"a"', '"\\u00e9\\n"', '"\\ud83d', '\\ude00"', '"', '1', '-2.5e3', '0x1',
  '-', 'true', 'null', 'nan', ' ', '[1,2]', '{"k":[]}'}
local fields = {'b', 'B', 'h', 'H', 'i', 'I2', 'i3', 'l', 'L', 'T', 'f', 'd', 'x', 's', 'c2', 'c0', '<', '>', '!', '!2',
  ' '}

-- How often each byte occurs, which the order of an object's keys does not change.
local function tally(text)
  local counts = {}
  for byte in text:gmatch('.') do counts[byte] = (counts[byte] or 0) + 1 end
  return counts
end

for _ = 1, 100 do
  local v = value(2)
  try(function() local text = cjson.encode(v) return tally(text), cjson.decode(text) end)
  try(function() local bytes = cmsgpack.pack(v, 1) return tally(bytes), cmsgpack.unpack(bytes) end)

  local ordered = value(2, true)
  try(cjson.encode, ordered)
  try(cmsgpack.pack, ordered, 1)
  try(cmsgpack.unpack_limit, cmsgpack.pack(ordered, 'tail'):sub(random(2), -random(3)), 2)
  for _ = 1, 4 do try(cjson.decode, phrase(json, 5)) end

  -- C has no three-byte integer, so nothing says how to align one.
  local format, n = phrase(fields, 5), random(-70000, 70000)
  format = format:find('!') and format:gsub('i3', 'i4') or format
  try(struct.size, format)
  try(function(f) local bytes = struct.pack(f, 2, n, -n, 200, n) return bytes, struct.unpack(f, bytes) end, format)
end
return report
