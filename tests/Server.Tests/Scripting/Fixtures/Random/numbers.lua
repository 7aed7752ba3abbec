local function specifier(conversions)
  return '%' .. phrase({'-', '+', ' ', '#', '0'}, 2) .. pick{'', random(25)} .. pick{'', '.' .. random(0, 20)}
    .. pick(conversions)
end
local function integer() return random(2^30) * random(-2^20, 2^20) / pick{1, 2, 2^40} end
for _ = 1, 300 do
  local x, y = number(), number()
  try(tostring, x)
  try(string.format, specifier{'e', 'E', 'f', 'g', 'G'}, x)
  try(string.format, specifier{'d', 'i', 'u', 'o', 'x', 'X'}, math.abs(integer()))
  try(string.format, specifier{'d', 's'}, integer())
  try(tonumber, phrase({'1', '07', '.', 'e', 'E', '-', '+', '0x', 'f', 'p', ' ', 'inf', '123456789'}, 5),
    pick{10, 10, 16, 8})
  try(function(a, b) return a % b, a / b, a * b, math.floor(a), a < b end, x, y)
  try(math[pick{'fmod', 'modf', 'frexp', 'ceil', 'max', 'min', 'abs', 'deg', 'rad'}], x, y)
  try(bit[pick{'band', 'bor', 'bxor', 'bnot', 'lshift', 'rshift', 'arshift', 'rol', 'ror', 'bswap', 'tobit'}],
    integer(), integer())
  try(bit.tohex, integer(), random(-9, 9))
  try(bit.tobit, pick{x, integer() * random(4000), pick{1, -1, -2, -3, -5} * 2^51 + random(-8, 8) / 4, 1 / 0})
  try(bit[pick{'band', 'bor', 'bxor'}], pick{x, x, 'x'}, pick{y, '7', true}, pick{integer(), integer(), {}})
  try(function(numeral) return assert(loadstring('local x, e, f, p, _ = 1, 2, 3, 4, 5 return ' .. numeral, '=p'))() end,
    pick{'1', '0', '.5', '0x'} .. phrase({'1', '0', '.', '..', 'e', 'E', '+', '-', 'x', 'f', 'p', '_'}, 4))
end
return report
