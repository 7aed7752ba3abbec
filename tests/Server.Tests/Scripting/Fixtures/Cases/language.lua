-- Numbers are doubles, and become text with 14 digits.

return 'k:' .. (6 / 3)
--> 'k:2'

return {0.1 + 0.2 .. '', 2^53 .. '', 1e15 .. '', 1e14 - 1 .. '', 1e-5 .. '', 1 / 0 .. '', 1700000000123 .. ''}
--> ['0.3', '9.007199254741e+15', '1e+15', '99999999999999', '1e-05', 'inf', '1700000000123']

return {-7 % 3, 7 % -3, 2^10, -2^2, 2^3^2, '10' + 5, '0x10' * 1, ' 3 ' - 1, 10 .. 20}
--> [2, -2, 1024, -4, 512, 15, 16, 2, '1020']

for i = 0.1, 1 do return string.format('%.17g', i) end
--> '0.099999999999999978'

local zero, negated = 0, -0 return {1 / zero .. '', 1 / negated .. '', 1 / -zero .. ''}
--> ['inf', 'inf', '-inf']

return {0xE+1, 0xA..1, 1e+1..2, 0x1p4, select(2, loadstring('return 1..2', '=n'))}
--> [15, '101', '102', 16, 'n:1: malformed number near \'1..2\'']

-- Strings are bytes.

return {#'é', '\65\066\0067\255', 'a\qb', "\a\b\f\n\r\t\v\\\"\'", 'Z' < 'a', '\200' > 'z', 'a\0b' < 'a\0c'}
--> [2, 'AB\x067\xff', 'aqb', '\x07\x08\x0c\n\r\x09\x0b\\"\'', 1, 1, 1]

return {[[
first
second]], [==[a]]b]==]} --[[ a long
comment ]] -- and a short one
--> ['first\nsecond', 'a]]b']

local goto, continue = 1, 2 return goto + continue
--> 3

-- Assignment, scope and closures

local a, b, c = (function() return 1, 2 end)() a, b = b, a return {a, b, c == nil}
--> [2, 1, 1]

local i, t = 1, {} i, t[i] = i + 1, 20 return {i, t[1]}
--> [2, 20]

local n, t = 0, {} local function bump() n = n + 1 return 10 end t[n] = bump() return {t[1], n + bump(), n .. bump()}
--> [10, 12, '210']

local a = 1 a = {a, a} local b = 2 b = nil or b return {a, b}
--> [[1, 1], 2]

local fs = {} for i = 1, 3 do fs[i] = function() i = i + 10 return i end end return {fs[1](), fs[1](), fs[3]()}
--> [11, 21, 13]

local n = 0 repeat local done = n >= 2 n = n + 1 until done return n
--> 3

local r = {} for i = 10, 1, -4 do r[#r + 1] = i end for i = '1', '2', 0.5 do r[#r + 1] = i .. '' end return r
--> [10, 6, 2, '1', '1.5', '2']

local n = 0 while true do n = n + 1 for _ = 1, 9 do break end if n == 3 then break end end return n
--> 3

local t = {a = {}} function t.a:twice(x) return self == t.a and 2 * x end return t.a:twice(4)
--> 8

local function loop(n) if n == 0 then return 'done' end return loop(n - 1) end return loop(100000)
--> 'done'

local function depth(n) return n == 0 and 0 or 1 + depth(n - 1) end return depth(15000)
--> 15000

-- One instruction may meet tables that keep a name in different places, or not at all.

local r, class = {}, {__index = {x = 'inherited'}, __newindex = function() end}
for i, t in ipairs{{x = 1}, {y = 0, x = 2}, cjson.decode('{"x":3}'), {y = 0}, setmetatable({x = 5}, class)} do
  r[#r + 1] = t.x or 'none' t.x = nil r[#r + 1] = t.x or 'none' t.x = i r[#r + 1] = t.x
end
return r
--> [1, 'none', 1, 2, 'none', 2, 3, 'none', 3, 'none', 'none', 4, 5, 'inherited', 'inherited']

local base = {f = function() return 'base' end}
local class = setmetatable({g = function() return 'class' end}, {__index = base})
local o = setmetatable({}, {__index = class})
local r = {o:f(), o:g()} o.g = function() return 'own' end r[3] = o:g() return r
--> ['base', 'class', 'own']

-- A loop steps through pairs and ipairs without calling them, and must do just what the calls would.

local r = {} for k, v, extra, more in pairs{7, 8} do r[#r + 1] = {k, v, extra or more or 'nil'} k, extra, more = 5, 1, 1 end return r
--> [[1, 7, 'nil'], [2, 8, 'nil']]

local r, step = {}, ipairs{} for i, v in step, {5, false, 7, nil, 9}, '1' do r[#r + 1] = i end return r
--> [2, 3]

for k in next, {1}, 'absent' do end
--> -ERR invalid key to 'next' (line 1)

for k in next, 5 do end
--> -ERR user_script:1: bad argument #1 to '(for generator)' (table expected, got number) (line 1)

-- Variable arguments

local function f(...) return select('#', ...), ... end return {f(nil, nil), (f()), f(7, 8)}
--> [2, 0, 2, 7, 8]

local function f(a, ...) return {a, arg.n, arg[2]} end return f(1, 2, 3)
--> [1, 2, 3]

return {#{1, nil, 3}, #{nil, nil}, #{n = 1}, #{unpack({}, 1, 3)}, #{[2] = 2, [1] = 1}, #{[2] = 2, 1}, #{[1] = 1, nil}}
--> [3, 0, 0, 0, 2, 2, 0]

-- Metatables

local m = {__add = function(a, b) return 'add' end, __unm = function() return 'unm' end,
  __concat = function(a, b) return type(a) .. type(b) end, __len = function() return 9 end,
  __call = function(self, x) return x + 1 end}
local t = setmetatable({}, m)
return {1 + t, -t, 'a' .. 'b' .. t, t .. 1, #t, t(1)}
--> ['add', 'unm', 'astringtable', 'tablenumber', 0, 2]

local m = {__eq = function() return 1 end, __lt = function(a, b) return a.n < b.n end}
local a, b = setmetatable({n = 1}, m), setmetatable({n = 2}, m)
return {a == b, a ~= b, a < b, a <= b, a > b, a == {}}
--> [1, nil, 1, 1, nil, nil]

local store = {}
local t = setmetatable({}, {__index = setmetatable({}, {__index = function(_, k) return k .. '!' end}), __newindex = store})
t.x = 1
return {t.y, store.x, rawget(t, 'x') == nil}
--> ['y!', 1, 1]

local t = {} setmetatable(t, {__index = t}) return t.x
--> -ERR user_script:1: loop in gettable (line 1)

-- Run-time errors name the variable and the line.

local t

return t.x
--> -ERR user_script:3: attempt to index local 't' (a nil value) (line 3)

local a = {} return a.b.c
--> -ERR user_script:1: attempt to index field 'b' (a nil value) (line 1)

local a = {} return 'x' .. a .. 'y'
--> -ERR user_script:1: attempt to concatenate local 'a' (a table value) (line 1)

local a = 'x' return (function() return a + 1 end)()
--> -ERR user_script:1: attempt to perform arithmetic on upvalue 'a' (a string value) (line 1)

local t = {} t:missing()
--> -ERR user_script:1: attempt to call method 'missing' (a nil value) (line 1)

return #5
--> -ERR user_script:1: attempt to get length of a number value (line 1)

return 1 < 'a'
--> -ERR user_script:1: attempt to compare number with string (line 1)

return {} <= {}
--> -ERR user_script:1: attempt to compare two table values (line 1)

local t = {} t[nil] = 1
--> -ERR user_script:1: table index is nil (line 1)

local t = {} t[0 / 0] = 1
--> -ERR user_script:1: table index is NaN (line 1)

for i = 1, 'x' do end
--> -ERR user_script:1: 'for' limit must be a number (line 1)

for k in 1 do end
--> -ERR user_script:1: attempt to call a number value (line 1)

local function f() return 1 + f() end return f()
--> -ERR user_script:1: stack overflow (line 1)

-- Syntax errors

return 1 +
--> -ERR Error compiling script (new function): user_script:1: unexpected symbol near '<eof>'

return 'abc
--> -ERR Error compiling script (new function): user_script:1: unfinished string near '<eof>'

return "\400"
--> -ERR Error compiling script (new function): user_script:1: escape sequence too large near '"'

return 1x
--> -ERR Error compiling script (new function): user_script:1: malformed number near '1x'

x = [[a
--> -ERR Error compiling script (new function): user_script:1: unfinished long string near '<eof>'

if x then

foo()
--> -ERR Error compiling script (new function): user_script:3: 'end' expected (to close 'if' at line 1) near '<eof>'

break
--> -ERR Error compiling script (new function): user_script:1: no loop to break near '<eof>'

f
(1)
--> -ERR Error compiling script (new function): user_script:2: ambiguous syntax (function call x new statement) near '('

a, f() = 1
--> -ERR Error compiling script (new function): user_script:1: syntax error near '='

local function f() return ... end
--> -ERR Error compiling script (new function): user_script:1: cannot use '...' outside a vararg function near '...'

return select(2, loadstring('return ' .. ('('):rep(300) .. '1' .. (')'):rep(300), '=deep'))
--> 'deep:1: chunk has too many syntax levels'

return select(2, loadstring(('local a '):rep(201), '=wide'))
--> 'wide:1: main function has more than 200 local variables'

return loadstring('local a = 1 return ' .. ('a + '):rep(300) .. '#{' .. ('a,'):rep(300) .. '}')()
--> 600
