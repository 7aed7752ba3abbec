using RespLru.Lua.Runtime;

namespace RespLru.Lua.Compiler;

/// <summary>Parses the expressions of one function, by precedence climbing.</summary>
internal sealed class ExpressionParser(TokenStream tokens, FunctionScope scope)
{
    private const int UnaryPrecedence = 7;

    public Expression Parse() => ParseAbove(0);

    public List<Expression> ParseList()
    {
        List<Expression> list = [Parse()];
        while (tokens.TryTake(","))
        {
            list.Add(Parse());
        }

        return list;
    }

    /// <summary>A name or a parenthesized expression, with any indexes and calls after it.</summary>
    public Expression ParseSuffixed()
    {
        Expression expression = ParsePrimary();
        while (true)
        {
            if (tokens.TryTake("."))
            {
                expression = ParseField(expression);
            }
            else if (tokens.Current.Symbol == "[")
            {
                expression = new IndexExpression(expression, ParseBracketed(), tokens.LastLine);
            }
            else if (tokens.TryTake(":"))
            {
                expression = ParseCall(expression, tokens.TakeName());
            }
            else if (tokens.Current.Symbol is "(" or "{" || tokens.Current.Value.Kind == LuaKind.String)
            {
                expression = ParseCall(expression, null);
            }
            else
            {
                return expression;
            }
        }
    }

    public IndexExpression ParseField(Expression target) =>
        new(target, new ConstantExpression(tokens.TakeName()), tokens.LastLine);

    /// <summary>A function from its parameter list on.</summary>
    public FunctionExpression ParseFunction(bool isMethod, int line)
    {
        var inner = new FunctionScope(scope, line, tokens);
        if (isMethod)
        {
            inner.Parameters.Add(new LocalVariable("self"));
        }

        tokens.Take("(");
        if (tokens.Current.Symbol != ")")
        {
            ParseParameters(inner);
        }

        inner.Declare(inner.Parameters);
        if (inner.IsVararg)
        {
            inner.Declare(inner.LegacyArguments = new LocalVariable("arg"));
        }

        tokens.Take(")");
        Block body = new StatementParser(tokens, inner).ParseBlock();
        tokens.TakeClosing("end", "function", line);
        return new FunctionExpression(inner, body);
    }

    private static int Precedence(string? symbol) => symbol switch
    {
        "or" => 1,
        "and" => 2,
        "<" or ">" or "<=" or ">=" or "==" or "~=" => 3,
        ".." => 4,
        "+" or "-" => 5,
        "*" or "/" or "%" => 6,
        "^" => UnaryPrecedence + 1,
        _ => 0,
    };

    private static Expression Combine(string symbol, Expression left, Expression right, int line) => symbol switch
    {
        "or" or "and" => new LogicalExpression(symbol == "or", left, right),
        ".." => new ConcatExpression(right is ConcatExpression rest ? [left, .. rest.Parts] : [left, right], line),
        "+" => new ArithmeticExpression(OpCode.Add, left, right, line),
        "-" => new ArithmeticExpression(OpCode.Subtract, left, right, line),
        "*" => new ArithmeticExpression(OpCode.Multiply, left, right, line),
        "/" => new ArithmeticExpression(OpCode.Divide, left, right, line),
        "%" => new ArithmeticExpression(OpCode.Modulo, left, right, line),
        "^" => new ArithmeticExpression(OpCode.Power, left, right, line),
        _ => new ComparisonExpression(symbol, left, right, line),
    };

    private Expression ParseAbove(int precedence)
    {
        tokens.Nest();
        Expression left = tokens.Current.Symbol is "not" or "-" or "#" ? ParseUnary() : ParseSimple();
        while (Precedence(tokens.Current.Symbol) is int found && found > precedence)
        {
            string symbol = tokens.Take().Text;
            bool bindsRight = symbol is ".." or "^";
            left = Combine(symbol, left, ParseAbove(bindsRight ? found - 1 : found), tokens.LastLine);
        }

        tokens.Unnest();
        return left;
    }

    private Expression ParseUnary()
    {
        OpCode code = tokens.Take().Text switch { "not" => OpCode.Not, "-" => OpCode.Negate, _ => OpCode.Length };
        Expression operand = ParseAbove(UnaryPrecedence);
        return code == OpCode.Negate && operand is ConstantExpression { Value.IsNumber: true } constant
            ? new ConstantExpression(-constant.Value.Number)
            : new UnaryExpression(code, operand, tokens.LastLine);
    }

    private Expression ParseSimple()
    {
        switch (tokens.Current.Symbol)
        {
            case null when tokens.Current.Kind == TokenKind.Literal:
            case "nil":
                return new ConstantExpression(tokens.Take().Value);
            case "true" or "false":
                return new ConstantExpression(tokens.Take().Text == "true");
            case "..." when !scope.IsVararg:
                throw tokens.Error("cannot use '...' outside a vararg function");
            case "...":
                tokens.Take();
                scope.UsesVarargs = true;
                return new VarargExpression();
            case "{":
                return ParseTable();
            case "function":
                tokens.Take();
                return ParseFunction(isMethod: false, tokens.Current.Line);
            default:
                return ParseSuffixed();
        }
    }

    private Expression ParsePrimary()
    {
        if (tokens.Current.Kind == TokenKind.Name)
        {
            return scope.Resolve(tokens.TakeName());
        }

        int line = tokens.Current.Line;
        Expression inner = tokens.TryTake("(") ? Parse() : throw tokens.Error("unexpected symbol");
        tokens.TakeClosing(")", "(", line);
        return new ParenthesizedExpression(inner);
    }

    private Expression ParseBracketed()
    {
        tokens.Take("[");
        Expression key = Parse();
        tokens.Take("]");
        return key;
    }

    private CallExpression ParseCall(Expression target, string? method)
    {
        int line = tokens.Current.Line;
        if (tokens.Current.Symbol == "{" || tokens.Current.Value.Kind == LuaKind.String)
        {
            return new CallExpression(target, method, [ParseSimple()], line);
        }

        if (tokens.Current.Symbol != "(")
        {
            throw tokens.Error("function arguments expected");
        }

        if (line != tokens.LastLine)
        {
            throw tokens.Error("ambiguous syntax (function call x new statement)");
        }

        tokens.Take();
        List<Expression> arguments = tokens.Current.Symbol == ")" ? [] : ParseList();
        tokens.TakeClosing(")", "(", line);
        return new CallExpression(target, method, arguments, line);
    }

    private TableExpression ParseTable()
    {
        int line = tokens.Take().Line;
        List<TableField> fields = [];
        while (tokens.Current.Symbol != "}")
        {
            Expression? key = tokens.Current.Symbol == "[" ? ParseBracketed()
                : tokens.Current.Kind == TokenKind.Name && tokens.Following.Symbol == "="
                    ? new ConstantExpression(tokens.TakeName())
                    : null;
            if (key is not null)
            {
                tokens.Take("=");
            }

            fields.Add(new TableField(key, Parse(), tokens.LastLine));
            if (!tokens.TryTake(",") && !tokens.TryTake(";"))
            {
                break;
            }
        }

        tokens.TakeClosing("}", "{", line);
        return new TableExpression(fields);
    }

    private void ParseParameters(FunctionScope inner)
    {
        do
        {
            inner.IsVararg = tokens.TryTake("...");
            if (!inner.IsVararg)
            {
                inner.Parameters.Add(tokens.Current.Kind == TokenKind.Name
                    ? new LocalVariable(tokens.TakeName())
                    : throw tokens.Error("<name> or '...' expected"));
            }
        }
        while (!inner.IsVararg && tokens.TryTake(","));
    }
}
