return cjson.encode{{id = 1}, {name = 'x'}, {tags = {'a', 'b'}}, {empty = {}}, {ok = true}, {none = cjson.null}}
--> '[{"id":1},{"name":"x"},{"tags":["a","b"]},{"empty":{}},{"ok":true},{"none":null}]'

return cjson.encode{1, nil, 0.1, 1e15, 2^53, 'a/"\\\127\1\200\b'}
--> '[1,null,0.1,1e+15,9.007199254741e+15,"a\\/\\"\\\\\\u007f\\u0001\xc8\\b"]'

return {cjson.encode{[1.5] = 1}, cjson.encode{[0] = 1, 2}, cjson.encode(nil)}
--> ['{"1.5":1}', '{"1":2,"0":1}', 'null']

return cjson.encode{[1] = 1, [20] = 2}
--> -ERR user_script:1: Cannot serialise table: excessively sparse array (line 1)

return cjson.encode{[true] = 1}
--> -ERR user_script:1: Cannot serialise boolean: table key must be a number or string (line 1)

return cjson.encode(1 / 0)
--> -ERR user_script:1: Cannot serialise number: must not be NaN or Inf (line 1)

return cjson.encode(type)
--> -ERR user_script:1: Cannot serialise function: type not supported (line 1)

local a = {} a[1] = a return cjson.encode(a)
--> -ERR user_script:1: Cannot serialise, excessive nesting (1001) (line 1)

return cjson.encode()
--> -ERR user_script:1: bad argument #1 to 'encode' (expected 1 argument) (line 1)

local v = cjson.decode(' {"a": [1, null, {"b": false}], "n": -2.5e1} ') return {v.a[2] == cjson.null, #v.a, v.n}
--> [1, 3, -25]

return cjson.decode('"\\u00e9\\ud83d\\ude00\\u0000\\/\\n"')
--> '\xc3\xa9\xf0\x9f\x98\x80\x00/\n'

return cjson.decode('[0x10, 01, 1., +2]')
--> [16, 1, 1, 2]

return cjson.decode('')
--> -ERR user_script:1: Expected value but found T_END at character 1 (line 1)

return cjson.decode('{a')
--> -ERR user_script:1: Expected object key string but found invalid token at character 2 (line 1)

return cjson.decode('{"a" 1')
--> -ERR user_script:1: Expected colon but found T_NUMBER at character 6 (line 1)

return cjson.decode('[1,]')
--> -ERR user_script:1: Expected value but found T_ARR_END at character 4 (line 1)

return cjson.decode('1 true')
--> -ERR user_script:1: Expected the end but found T_BOOLEAN at character 3 (line 1)

return cjson.decode('"ab')
--> -ERR user_script:1: Expected value but found unexpected end of string at character 4 (line 1)

return cjson.decode('"\\x"')
--> -ERR user_script:1: Expected value but found invalid escape code at character 2 (line 1)

return cjson.decode('"\\ud800"')
--> -ERR user_script:1: Expected value but found invalid unicode escape code at character 2 (line 1)

return cjson.decode('[\0]\0')
--> -ERR user_script:1: JSON parser does not support UTF-16 or UTF-32 (line 1)

return cjson.decode(('['):rep(1001))
--> -ERR user_script:1: Found too many nested data structures (1001) at character 1001 (line 1)

-- Options, on a copy so that they do not outlast the case

local j = cjson.new() return {j.encode_max_depth(), j.decode_max_depth(), j.encode_keep_buffer(), j.encode_sparse_array()}
--> [1000, 1000, 1, nil, 2, 10]

local j = cjson.new() j.encode_sparse_array(true) j.encode_number_precision(3) return j.encode{[20] = 3.14159}
--> '{"20":3.14}'

local j = cjson.new() j.encode_invalid_numbers('on') local on = j.encode{1 / 0} j.encode_invalid_numbers('null') return {on, j.encode{1 / 0}}
--> ['[inf]', '[null]']

local j = cjson.new() j.decode_invalid_numbers(false) return j.decode('01')
--> -ERR user_script:1: Expected value but found invalid number at character 1 (line 1)

local j = cjson.new() j.decode_max_depth(1) return j.decode('[[]]')
--> -ERR user_script:1: Found too many nested data structures (2) at character 2 (line 1)

return cjson.encode_number_precision(15)
--> -ERR user_script:1: bad argument #1 to 'encode_number_precision' (expected integer between 1 and 14) (line 1)
