-- From Lua to a reply

return {1, 3.99, -3.99, 'text', true, false, {'nested'}, nil, 'lost'}
--> [1, 3, -3, 'text', 1, nil, ['nested']]

return {{ok = 'fine'}, {err = 'CODE bad'}, {double = 2.5}, {map = {a = 1}}, {set = {a = true}}, type}
--> [fine, -CODE bad, '2.5', ['a', 1], ['a'], nil]

return {{big_number = '12\r\n3'}, {verbatim_string = {format = 'md', string = 'text'}}}
--> ['12  3', 'text']

return {{ok = 'a\r\nb'}, {err = 'a\r\nb'}, redis.error_reply('A b\r\nc\r\n')}
--> [a  b, -a  b, -A b  c]

return setmetatable({}, {__index = function() error('never') end})
--> []

redis.setresp(3) return {true, false}
--> [1, 0]

return {redis.status_reply('PONG'), redis.error_reply('alone'), redis.error_reply('-CODE more'), redis.error_reply(1)}
--> [PONG, -ERR alone, -CODE more, -ERR wrong number or type of arguments]

error({err = 'MINE own code'})
--> -MINE own code (line 1)

-- From a reply to Lua

return {redis.call('set', 'k', 'v').ok, redis.call('get', 'k'), redis.call('get', 'none') == false, redis.call('del', 'k')}
--> ['OK', 'v', 1, 1]

return {redis.call('mget', 'none')[1] == false, redis.call('blpop', 'none', 0) == false}
--7.4> [1, 1]

redis.call('hset', 'h', 'f', 'v') redis.call('zadd', 'z', 1.5, 'm') redis.call('sadd', 's', 'm') redis.setresp(3)
return {redis.call('hgetall', 'h').map.f, redis.call('zscore', 'z', 'm').double * 2, redis.call('smembers', 's').set.m,
  redis.call('get', 'none') == nil, redis.call('info', 'keyspace').verbatim_string.format}
--> ['v', 3, 1, 1, 'txt']

-- A number passed to a command keeps its digits.

return {redis.call('echo', 2^53), redis.call('echo', 1700000000123456), redis.call('echo', 1 / 3), redis.call('echo', -1 / 0)}
--7.4> ['9007199254740992', '1700000000123456', '0.3333333333333333', '-inf']

return {redis.call('echo', 0.1), redis.call('echo', 1e18), redis.call('echo', 1e19), redis.call('echo', 1e-7)}
--7.4> ['0.1', '1000000000000000000', '1e+19', '1e-7']

-- Errors

redis.call('set', 'k', 'v')
redis.call('lpush', 'k', 'x')
--> -WRONGTYPE Operation against a key holding the wrong kind of value (line 2)

return redis.pcall('incrby', 'k', 'x')
--> -ERR value is not an integer or out of range

return {pcall(redis.call, 'incrby', 'k', 'x')}
--> [nil, 'ERR value is not an integer or out of range']

redis.call()
--> -ERR Please specify at least one argument for this redis lib call (line 1)

redis.call('get', {})
--> -ERR Lua redis lib command arguments must be strings or integers (line 1)

redis.call('get')
--> -ERR Wrong number of args calling Redis command from script (line 1)

redis.call('nothing')
--> -ERR Unknown Redis command called from script (line 1)

redis.call('config', 'nothing')
--> -ERR Unknown Redis command called from script (line 1)

redis.call('multi')
--> -ERR This Redis command is not allowed from script (line 1)

redis.call('eval', 'return 1', 0)
--> -ERR This Redis command is not allowed from script (line 1)

-- The rest of the redis table

return {redis.sha1hex(''), redis.sha1hex(12), redis.acl_check_cmd('get', 'k'), redis.replicate_commands()}
--> ['da39a3ee5e6b4b0d3255bfef95601890afd80709', '7b52009b64fd0a2a49e6d8a939753077792b0554', 1, 1]

return {redis.LOG_WARNING, redis.REPL_ALL, type(redis.REDIS_VERSION), type(redis.REDIS_VERSION_NUM)}
--> [3, 3, 'string', 'number']

redis.set_repl(redis.REPL_NONE) redis.log(redis.LOG_DEBUG, 'a', 1) return {redis.breakpoint()}
--> [nil]

redis.sha1hex()
--> -ERR wrong number of arguments (line 1)

redis.setresp(4)
--> -ERR RESP version must be 2 or 3. (line 1)

redis.set_repl(9)
--> -ERR Invalid replication flags. Use REPL_AOF, REPL_REPLICA, REPL_ALL or REPL_NONE. (line 1)

redis.log(1)
--> -ERR redis.log() requires two arguments or more. (line 1)

redis.acl_check_cmd('nothing')
--> -ERR Invalid command passed to redis.acl_check_cmd() (line 1)

-- The sandbox

local r = {} for name in pairs(_G) do r[#r + 1] = name:match('^%a.*') end table.sort(r) return table.concat(r, ' ')
--7.4> 'ARGV KEYS assert bit cjson cmsgpack collectgarbage coroutine error gcinfo getfenv getmetatable ipairs load loadstring math newproxy next os pairs pcall rawequal rawget rawset redis select setfenv setmetatable string struct table tonumber tostring type unpack xpcall'

local r = {} for name in pairs(os) do r[#r + 1] = name end return r
--7.4> ['clock']

return io
--> -ERR user_script:1: Script attempted to access nonexistent global variable 'io' (line 1)

return require('os')
--> -ERR user_script:1: Script attempted to access nonexistent global variable 'require' (line 1)

x = 1
--> -ERR user_script:1: Attempt to modify a readonly table (line 1)

redis.call = nil
--> -ERR user_script:1: Attempt to modify a readonly table (line 1)

rawset(_G, 'x', 1)
--> -ERR Attempt to modify a readonly table (line 1)

setmetatable(_G, nil)
--> -ERR Attempt to modify a readonly table (line 1)

getmetatable(_G).__index = nil
--> -ERR user_script:1: Attempt to modify a readonly table (line 1)

table.insert(cjson, 1)
--> -ERR Attempt to modify a readonly table (line 1)

return loadstring('\27Lua') == nil
--> 1

-- Shebangs

#!lua
return 1
--> 1

#!lua flags=no-writes,allow-stale
return redis.call('del', 'k')
--> -ERR Write commands are not allowed from read-only scripts. (line 2)

#!lua flags=no-writes
return redis.call('publish', 'c', 'm')
--> -ERR Write commands are not allowed from read-only scripts. (line 2)

#!lua flags=nothing
return 1
--> -ERR Unexpected flag in script shebang: nothing

#!lua name=x
return 1
--> -ERR Unknown lua shebang option: name=x

#!python
return 1
--> -ERR Unexpected engine in script shebang: #!python

#!lua
--> -ERR Invalid script shebang
