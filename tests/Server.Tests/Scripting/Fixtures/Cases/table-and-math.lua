local t = {'b'} table.insert(t, 'c') table.insert(t, 1, 'a') return {table.remove(t, 2), table.remove(t), t, table.getn(t)}
--> ['b', 'c', ['a'], 1]

return {table.concat({1, 2.5, 'x'}, ', '), table.concat({1, 2, 3}, '', 2, 3), table.concat({}), table.maxn{[7] = 1}}
--> ['1, 2.5, x', '23', '', 7]

return select('#', table.remove({}))
--> 0

local t = {'pear', 'Fig', 'apple'} table.sort(t) return t
--> ['Fig', 'apple', 'pear']

local t = {5, 3, 9, 1, 7, 3} table.sort(t, function(a, b) return a > b end) return t
--> [9, 7, 5, 3, 3, 1]

return {table.foreach({a = 5}, function(k, v) return k .. v end), table.foreachi({7, 8}, function(i, v) return i == 2 and v or nil end)}
--> ['a5', 8]

table.sort{1, 'a'}
--> -ERR attempt to compare string with number (line 1)

return table.concat{1, {}}
--> -ERR user_script:1: invalid value (table) at index 2 in table for 'concat' (line 1)

table.insert({}, 1, 2, 3)
--> -ERR user_script:1: wrong number of arguments to 'insert' (line 1)

table.setn({}, 1)
--> -ERR user_script:1: 'setn' is obsolete (line 1)

return {math.floor(-2.5), math.ceil(2.1), math.pow(2, 8), math.sqrt(81), math.fmod(-7, 3), math.mod(7, 3), math.ldexp(3, 4)}
--> [-3, 3, 256, 9, -1, 1, 48]

return {math.max(1, '9', 3), math.min(4, 2), math.log10(1000), tostring(math.huge), tostring(math.pi), tostring(math.exp(1))}
--> [9, 2, 3, 'inf', '3.1415926535898', '2.718281828459']

return table.concat({math.frexp(48)}, ' ') .. ' ' .. table.concat({math.modf(-3.25)}, ' ')
--> '0.75 6 -3 -0.25'

return string.format(('%.6f '):rep(11), math.sin(1), math.cos(1), math.tan(1), math.asin(1), math.acos(0.5), math.atan(1),
  math.atan2(1, 2), math.sinh(1), math.cosh(1), math.tanh(1), math.log(2))
--> '0.841471 0.540302 1.557408 1.570796 1.047198 0.785398 0.463648 1.175201 1.543081 0.761594 0.693147 '

math.randomseed(1) return {tostring(math.random()), math.random(100), math.random(-5, 5)}
--> ['0.041630344484761', 46, 4]

return math.random(0)
--> -ERR user_script:1: bad argument #1 to 'random' (interval is empty) (line 1)

return math.floor('x')
--> -ERR user_script:1: bad argument #1 to 'floor' (number expected, got string) (line 1)

return type(os.clock())
--7.4> 'number'
