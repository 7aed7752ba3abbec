-- Well-formed programs, for the compiler's registers, jumps and closures, and for run-time error messages.
local variables = {'a', 'b', 'c', 'g', 't.x', 't[1]', 't[b or 2]'}
local expression, block

local function list(depth)
  local parts = {}
  for i = 1, random(3) do parts[i] = expression(depth) end
  return table.concat(parts, ', ')
end

local function fill(template, depth)
  return (template:gsub('%u', function(hole)
    return hole == 'E' and expression(depth - 1) or hole == 'L' and list(depth - 1)
      or hole == 'B' and block(depth - 1) or pick(variables)
  end))
end

function expression(depth)
  if depth <= 0 then return fill(pick{'V', 'V', 'V', 'V', '2', '3', '7', '"4"'}, 0) end
  return fill(pick{'V', 'E + E', 'E - E', 'E * E', '(E .. E)', 'E and E', 'E or E', '(E and E or E)',
    '(not E and 5 or 6)', '(E == E and 1 or E)', '(E ~= E or E) and 8', '(0 + E >= 0 + E and E or E)', '- E',
    'log(L)', '(log(L))', '#{L, 1}', 'table.maxn{L}', 'select("#", L, ...)',
    '(function(...) B return L end)(L)', 'o:m(L)', '({x = E, L})[1]'}, depth)
end

function block(depth)
  local parts = {}
  for i = 1, random(depth > 0 and 3 or 1) do
    parts[i] = fill(depth <= 0 and 'V = E' or pick{'V = E', 'V, V = L, 1', 'local a, b = L, 2', 'local c = E', 'log(L)',
      'if E then B end', 'if E == E then B elseif not (E or E) then B else B end', 'for a = 1, 2 do B end',
      'for b, c in ipairs{L} do B if E ~= 3 then break end end', 'repeat local a = E; B until a or 1',
      'later[#later + 1] = function() a = b; return a, c end',
      'do local function c() return c end log(c() == c) end'}, depth)
  end
  return table.concat(parts, ';\n') .. ';'
end

for _ = 1, 150 do
  local trace, t, later = {}, {1, 2, x = 3}, {}
  local function log(...) trace[#trace + 1] = show(...) return ... end
  local o = {m = function(_, ...) return 1, ... end}
  try(function(source)
    local ok, a, b, c = pcall(assert(loadstring(source, '=p')), t, later, log, o, 1, 2, 3, 9)
    -- Which variable a message blames for the value of `x and y` is an accident of Redis's compiler.
    if not ok then a = a:gsub("%l+ '.-' %((.*)%)", '%1') end
    for _, f in ipairs(later) do log(f()) end
    return ok, a, b, c, t, trace
  end, 'local t, later, log, o, a, b, c, g = ...;\n' .. block(3) .. ' return a, b, c + g')
end
return report
