-- What the manual specifies of tables: not the order of pairs, which border # picks, or where sort leaves ties.
local function named() return pick{'k' .. random(30), random(9) - 0.5, -random(0, 5), random(2) == 1} end

for _ = 1, 60 do
  local list = pick{{}, {1, 2, 3}, {1, a = 1}, {[3] = 3, [2] = 2, [1] = 1}, {x = 1, y = 2, z = 3}}
  for step = 1, random(80) do
    local action, n = random(7), #list
    if action == 1 then table.insert(list, random(n + 1), step)
    elseif action == 2 then table.remove(list, random(n + 1))
    elseif action == 3 then list[n + 1] = step
    elseif action == 4 then list[n] = nil
    elseif action == 5 then for i = n + random(5), n + 1, -1 do list[i] = i end
    else list[named()] = action == 6 and step or nil end
  end
  try(function() return #list, table.maxn(list), table.concat(list, ' '), list, unpack(list) end)

  local sparse = pick{{}, {1, nil, 3, a = 1}, {unpack({}, 1, 5)}, {nil, 2, nil, [5] = 5}}
  for step = 1, random(80) do sparse[pick{random(8), random(40), named()}] = random(3) > 1 and step or nil end
  try(function()
    local n = #sparse
    return (n == 0 or sparse[n] ~= nil) and sparse[n + 1] == nil, table.maxn(sparse), sparse
  end)
  try(function()
    local visits = {}
    for k, v in pairs(sparse) do visits[k], sparse[k] = (visits[k] or 0) + 1, v % 2 == 0 and v + 1 or nil end
    return visits, sparse
  end)

  local rows, scores = {}, {}
  for i = 1, random(30) do rows[i], scores[i] = {random(5), i}, random(20) end
  try(function()
    table.sort(scores)
    table.sort(rows, function(a, b) return a[1] > b[1] or a[1] == b[1] and a[2] > b[2] end)
    return scores, rows
  end)
end
return report
