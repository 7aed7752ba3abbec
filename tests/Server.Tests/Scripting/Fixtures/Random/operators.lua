-- The compiler picks an instruction by what its operands are, so each operator meets each kind on each side.
local setup = [[
local function name(x) return type(x) == 'table' and x.name or x end
local m = {}
for _, event in ipairs{'add', 'sub', 'mul', 'div', 'mod', 'pow', 'concat'} do
  m['__' .. event] = function(a, b) return event .. '(' .. tostring(name(a)) .. ',' .. tostring(name(b)) .. ')' end
end
m.__lt = function(a, b) return a.name < b.name end
m.__eq = function() return true end
local p, q, plain = setmetatable({name = 'p'}, m), setmetatable({name = 'q'}, m), {name = 'plain'}
local n, z, nan, inf, s, long, none, no = 3, 0, 0 / 0, 1 / 0, '4', ('x'):rep(65), nil, false
]]
local operands = {'2', '3', '(3)', '-0.5', '0', '"4"', '"' .. ('x'):rep(65) .. '"', 'nil', 'true', 'false', 'n', 'n', 'z',
  'nan', 'inf', 's', 'long', 'none', 'no', 'p', 'p', 'q', 'plain', '(n + 1)'}
local function run(source) return assert(loadstring(setup .. source, '=p'))() end
-- The sign of a NaN depends on the processor, and that of a product of constants on what Redis works out in advance.
local function unsigned(...) return (show(...):gsub('-nan', 'nan'):gsub('^%-0 ', '0 ')) end
local function check(source) try(function() return unsigned(run(source)), source end) end

for _ = 1, 120 do
  local a, b = pick(operands), pick(operands)
  check('return ' .. a .. pick{' + ', ' - ', ' * ', ' % ', ' ^ '} .. b .. ', ' .. a .. ' / ' .. pick{'2', 'n', 'p'})
  local test = a .. pick{' < ', ' <= ', ' > ', ' >= ', ' == ', ' ~= '} .. b
  check('if ' .. test .. ' then return 1, not (' .. test .. ') end return ' .. test)
  check('return n .. ' .. phrase({'1.5', '"a"', 's', 'n', 'n', 'p', 'q', '1e100', 'plain', 'none'}, 5, ' .. ')
    .. pick{' .. p', ' .. s'})

  local bounds = {'1', '4', '0.1', '-2', 'n', 's', 'z', 'nan', 'inf', 'none'}
  check('local r = {} for i = ' .. pick(bounds) .. ', ' .. pick(bounds) .. pick{'', ', -1', ', 0', ', ' .. pick(bounds)}
    .. ' do r[#r + 1] = i ' .. pick{'', 'i = 9', 'function i() end', 'local function f() i = 9 end f()'}
    .. ' if #r == 6 then break end end return r')
end
return report
