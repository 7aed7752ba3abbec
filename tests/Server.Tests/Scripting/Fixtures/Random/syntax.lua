-- Token soup, for the compiler's error messages.
local tokens = {'a', 'b', 'a', '1', '.5e', '"s"', '"\\1', "'", '[[x]]', '[=[', '(', ')', '{', '}', '[', ']', '=', '=',
  '==', '~', ',', ';', '.', ':', '..', '...', '-', '#', '^', 'not', 'and', 'nil', 'local', 'function', 'if', 'then',
  'else', 'elseif', 'end', 'for', 'in', 'do', 'while', 'repeat', 'until', 'return', 'break', 'f(', 'a.b', '--', '\n',
  '\r\n', '\1'}
for _ = 1, 1500 do try(loadstring, pick{'', 'return ', 'a = ', 'for a ', 'function f('} .. phrase(tokens, 6, ' ')) end
return report
