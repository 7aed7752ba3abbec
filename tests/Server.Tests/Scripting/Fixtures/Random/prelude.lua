-- Comes before each of the other scripts here. math.random gives the same sequence on both servers, so each script
-- invents its own inputs, and reports them with their outcomes.
math.randomseed(tonumber(ARGV[1]))
local random, report = math.random, {}

local function pick(choices) return choices[random(#choices)] end

local function phrase(choices, most, separator)
  local parts = {}
  for i = 1, random(0, most) do parts[i] = pick(choices) end
  return table.concat(parts, separator)
end

local function show(...)
  local parts = {}
  for i = 1, select('#', ...) do
    local value = select(i, ...)
    if type(value) == 'table' then
      local entries = {}
      for k, v in pairs(value) do entries[#entries + 1] = show(k) .. '=' .. show(v) end
      table.sort(entries) -- The manual leaves the order of pairs open.
      parts[i] = '{' .. table.concat(entries, ',') .. '}'
    elseif type(value) == 'number' then
      parts[i] = value ~= value and 'nan' or string.format('%.17g', value)
    else
      parts[i] = type(value) == 'function' and 'function' or tostring(value)
    end
  end
  return table.concat(parts, ' | ')
end

local function try(f, ...) report[#report + 1] = show(...) .. ' -> ' .. show(pcall(f, ...)) end

local function number()
  local magnitude = pick{random(0, 300), random(2^30), random(9999) / 8, random(9999) / 1000, 2^random(0, 52),
    random() * 10^random(-8, 18), random() * 2^random(-1070, 1020)}
  return magnitude == 0 and 0 or magnitude * pick{1, 1, -1}
end

-- With `ordered`, only lists have several keys, so there is just one way to serialize the value.
local function value(depth, ordered)
  local kind = random(depth > 0 and 6 or 3)
  if kind == 1 then return number() end
  if kind == 2 then return phrase({'a', 'key', '"', '\\', '/', '\n', '\1', '\200', ('x'):rep(40)}, 4) end
  if kind == 3 then return random(2) == 1 end
  local t = {}
  for i = 1, random(0, ordered and kind > 4 and 1 or 18) do
    t[kind == 4 and i or kind == 5 and 'f' .. random(50) or random(14)] = value(depth - 1, ordered)
  end
  return t
end
