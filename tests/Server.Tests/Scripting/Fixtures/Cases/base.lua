return {_VERSION, type(nil), type(type), type(cjson.null), tostring(nil), tostring(true), tostring(cjson.null)}
--> ['Lua 5.1', 'nil', 'function', 'userdata', 'nil', 'true', 'userdata: (nil)']

return {tonumber('0x1F'), tonumber(' 1e2 '), tonumber('z', 36), tonumber('11', 2), tonumber('1e') == nil, tonumber('') == nil}
--> [31, 100, 35, 3, 1, 1]

return tonumber('1', 99)
--> -ERR user_script:1: bad argument #2 to 'tonumber' (base out of range) (line 1)

return tostring(setmetatable({}, {__tostring = function() return 'mine' end}))
--> 'mine'

return {select(2, 'a', 'b', 'c'), select(-1, 'a', 'b'), select('#', select(9, 'a'))}
--> ['b', 'b', 0]

return select(0)
--> -ERR user_script:1: bad argument #1 to 'select' (index out of range) (line 1)

return {unpack({1, 2, 3}, 2)}
--> [2, 3]

return unpack({}, 1, 8001)
--> -ERR user_script:1: too many results to unpack (line 1)

local r = {} for k in pairs{a = 1, b = 2, c = 3, name = 4, id = 5, value = 6} do r[#r + 1] = k end
table.sort(r) return r
--> ['a', 'b', 'c', 'id', 'name', 'value']

local t, r = {}, {} for _, k in ipairs{3, 1, 4, 2} do t[k] = k end for k in pairs(t) do r[#r + 1] = k end return {#t, r}
--> [4, [1, 2, 3, 4]]

local function f() return 1, nil, 3 end local function pack(...) return {...} end
return {#{f()}, #pack(nil, nil, 3), select('#', unpack{1, nil, 3}), select(3, unpack(pack(f())))}
--> [3, 3, 3, 3]

local t = {1, 2, a = 3, b = 4} for k in pairs(t) do t[k] = nil end return next(t) == nil
--> 1

local n = 0 for _, v in ipairs{1, 2, nil, 4} do n = n + v end return n
--> 3

return next({}, 1)
--> -ERR invalid key to 'next' (line 1)

return {rawequal('a', 'a'), rawget(rawset({}, 1, 5), 1), getmetatable('').__index == string}
--> [1, 5, 1]

local t = setmetatable({}, {__metatable = 'locked'}) return {getmetatable(t), pcall(setmetatable, t, {})}
--> ['locked', nil, 'cannot change a protected metatable']

local p = newproxy(true) getmetatable(p).__len = function() return 3 end return {type(p), #p, #newproxy(p)}
--7.4> ['userdata', 3, 3]

-- Errors

return {assert(1, 2)}
--> [1, 2]

assert(false)
--> -ERR user_script:1: assertion failed! (line 1)

assert(nil, 'why')
--> -ERR user_script:1: why (line 1)

error('plain', 0)
--> -ERR plain (line 1)

error()
--> -ERR nil (line 1)

local function check() error('theirs', 2) end
check()
--> -ERR user_script:2: theirs (line 1)

return {select(2, pcall(error, {code = 7})).code, pcall(math.max, 1, 2)}
--> [7, 1, 2]

return {xpcall(function() error('a', 0) end, function(e) return e .. 'b' end)}
--> [nil, 'ab']

return {xpcall(error, error)}
--> [nil, 'error in error handling']

local function f() return string.gsub('a', 'a', f) end return {pcall(f)}
--> [nil, 'C stack overflow']

string.rep()
--> -ERR user_script:1: bad argument #1 to 'rep' (string expected, got no value) (line 1)

('a'):rep({})
--> -ERR user_script:1: bad argument #1 to 'rep' (number expected, got table) (line 1)

local t = {f = string.rep} t:f()
--> -ERR user_script:1: calling 'f' on bad self (string expected, got table) (line 1)

return {pcall(string.rep)}
--> [nil, 'bad argument #1 to \'?\' (string expected, got no value)']

-- Loading and environments

return loadstring('return ... + 1')(1)
--> 2

return select(2, loadstring('x x'))
--> '[string "x x"]:1: \'=\' expected near \'x\''

return {pcall(loadstring('error("here")\nreturn'))}
--> [nil, '[string "error("here")..."]:1: here']

local parts = {'return ', '4', '2'} return load(function() return table.remove(parts, 1) end)()
--> 42

return {setfenv(function() x = x + 1 return x end, {x = 1})(), getfenv() == _G, getfenv(type) == _G}
--7.4> [2, 1, 1]

setfenv(type, {})
--7.4> -ERR user_script:1: 'setfenv' cannot change environment of given object (line 1)

return getfenv(10)
--7.4> -ERR user_script:1: bad argument #1 to 'getfenv' (invalid level) (line 1)

return {collectgarbage(), collectgarbage('count') > 0, gcinfo() > 0}
--> [0, 1, 1]

collectgarbage('foo')
--> -ERR user_script:1: bad argument #1 to 'collectgarbage' (invalid option 'foo') (line 1)

-- Coroutines

local co = coroutine.create(function(a) local b, c = coroutine.yield(a + 1) return b .. c end)
return {{coroutine.resume(co, 1)}, coroutine.status(co), {coroutine.resume(co, 'x', 'y')}, {coroutine.resume(co)}}
--> [[1, 2], 'suspended', [1, 'xy'], [nil, 'cannot resume dead coroutine']]

local function walk(n) if n > 0 then walk(n - 1) coroutine.yield(n) end end
local r = {} for n in coroutine.wrap(function() walk(3) end) do r[#r + 1] = n end return r
--> [1, 2, 3]

local outer outer = coroutine.create(function()
  return coroutine.status(outer), coroutine.running() == outer, coroutine.wrap(function() return coroutine.status(outer) end)()
end)
return {coroutine.running() == nil, coroutine.resume(outer)}
--> [1, 1, 'running', 1, 'normal']

return coroutine.wrap(function() return redis.call('ping') end)()
--> PONG

coroutine.wrap(function() error('inside') end)()
--> -ERR user_script:1: user_script:1: inside (line 1)

return coroutine.wrap(function() return {pcall(coroutine.yield)} end)()
--> [nil, 'attempt to yield across metamethod/C-call boundary']

coroutine.yield()
--> -ERR attempt to yield across metamethod/C-call boundary (line 1)
