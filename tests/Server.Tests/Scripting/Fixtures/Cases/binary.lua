-- cmsgpack

return cmsgpack.pack(nil, true, 1, -32, -33, 200, 70000, -70000, 2^40, 0.5, 0.1, 1 / 0, type)
--> '\xc0\xc3\x01\xe0\xd0\xdf\xcc\xc8\xce\x00\x01\x11p\xd2\xff\xfe\xee\x90\xcf\x00\x00\x01\x00\x00\x00\x00\x00\xca?\x00\x00\x00\xcb?\xb9\x99\x99\x99\x99\x99\x9a\xca\x7f\x80\x00\x00\xc0'

return cmsgpack.pack({}, {1, 2}, {1, nil, 3}, {a = 1}, 'x')
--> '\x90\x92\x01\x02\x82\x01\x01\x03\x03\x81\xa1a\x01\xa1x'

return {cmsgpack.pack(('x'):rep(32)):sub(1, 3), cmsgpack.pack(('x'):rep(65536)):sub(1, 6), cmsgpack.pack({('x'):rep(16):byte(1, -1)}):sub(1, 4)}
--> ['\xd9 x', '\xdb\x00\x01\x00\x00x', '\xdc\x00\x10x']

local a = {} a[1] = a return cmsgpack.pack(a)
--> '\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\xc0'

return {cmsgpack.unpack(cmsgpack.pack(-129, 2^32, {'a', {true}}))}
--> [-129, 4294967296, ['a', [1]]]

return {{cmsgpack.unpack_one('\1\2')}, {cmsgpack.unpack_one('\1\2', 1)}, {cmsgpack.unpack_limit('\1\2\3', 2)}}
--> [[1, 1], [-1, 2], [2, 1, 2]]

return type(cmsgpack.unpack('\203\255\244\0\0\0\0\0\4'))
--> 'number'

return cmsgpack.pack()
--> -ERR user_script:1: bad argument #0 to 'pack' (MessagePack pack needs input.) (line 1)

return cmsgpack.unpack('\221\127\255\255\255\1')
--> -ERR user_script:1: Missing bytes in input. (line 1)

return cmsgpack.unpack('\196\1a')
--> -ERR user_script:1: Bad data format in input. (line 1)

return cmsgpack.unpack('\129\192\1')
--> -ERR table index is nil (line 1)

return cmsgpack.unpack_one('\1\2', 3)
--> -ERR user_script:1: Start offset 3 greater than input length 2. (line 1)

-- bit

return {bit.band(0xff, 0x3c, 0x0f), bit.bor(1, 2, 4), bit.bxor(5, 1), bit.bnot(0), bit.tobit(2^32 + 5), bit.tobit(2.5)}
--> [12, 7, 4, -1, 5, 2]

return {bit.lshift(1, 31), bit.lshift(1, 33), bit.rshift(-1, 28), bit.arshift(-16, 2), bit.rol(0x80000001, 1), bit.ror(1, 1)}
--> [-2147483648, 2, 15, -4, 3, -2147483648]

return {bit.tohex(255), bit.tohex(255, -4), bit.tohex(bit.bswap(0x12345678)), bit.tohex(1, 0)}
--> ['000000ff', '00FF', '78563412', '']

return {bit.tobit(3.5), bit.tobit(-2.5), bit.tobit(2^51 + 5), bit.tobit(2^53 + 4096), bit.tobit(1 / 0)}
--> [4, -2, 2, 2048, 0]

return bit.bor(1, 'x', {})
--> -ERR user_script:1: bad argument #3 to 'bor' (number expected, got table) (line 1)

return bit.band('x')
--> -ERR user_script:1: bad argument #1 to 'band' (number expected, got string) (line 1)

-- struct

return struct.pack('>bHi3lfdc2sxc0', -1, 258, -2, 7, 1.5, 2.5, 'abc', 'd', 'ef')
--> '\xff\x01\x02\xff\xff\xfe\x00\x00\x00\x00\x00\x00\x00\x07?\xc0\x00\x00@\x04\x00\x00\x00\x00\x00\x00abd\x00\x00ef'

return struct.pack('<!4bi8bh', 1, 2, 3, 4)
--> '\x01\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00\x03\x00\x04\x00'

return {struct.unpack('>bHi3', '\255\1\2\255\255\254')}
--> [-1, 258, -2, 7]

return {struct.unpack('Bc0s', 'x\2abc\0', 2)}
--> ['ab', 'c', 7]

return type(struct.unpack('>d', '\255\244\0\0\0\0\0\4'))
--> 'number'

return {struct.size('!bi'), struct.size('bdc3')}
--> [8, 12]

return struct.pack('y', 1)
--> -ERR user_script:1: bad argument #1 to 'pack' (invalid format option 'y') (line 1)

return struct.pack('i33', 1)
--> -ERR user_script:1: integral size 33 is larger than limit of 32 (line 1)

return struct.pack('c3', 'a')
--> -ERR user_script:1: bad argument #3 to 'pack' (string too short) (line 1)

return struct.pack('i')
--> -ERR user_script:1: bad argument #2 to 'pack' (number expected, got nil) (line 1)

return struct.unpack('i', 'a')
--> -ERR user_script:1: bad argument #2 to 'unpack' (data string too short) (line 1)

return struct.unpack('s', 'a')
--> -ERR user_script:1: unfinished string in data (line 1)

return struct.size('s')
--> -ERR user_script:1: bad argument #1 to 'size' (option 's' has no fixed size) (line 1)
