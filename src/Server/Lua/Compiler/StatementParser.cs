namespace RespLru.Lua.Compiler;

/// <summary>Parses the statements of one function, by the grammar in section 8 of the Lua 5.1 manual.</summary>
internal sealed class StatementParser(TokenStream tokens, FunctionScope scope)
{
    private readonly ExpressionParser _expressions = new(tokens, scope);

    private bool AtBlockEnd =>
        tokens.Current.Kind == TokenKind.End || tokens.Current.Symbol is "else" or "elseif" or "end" or "until";

    /// <summary>Parses a block, in whose scope some variables may start.</summary>
    public Block ParseBlock(params IEnumerable<LocalVariable> variables)
    {
        int visible = scope.VisibleCount;
        scope.Declare(variables);
        Block block = ParseStatements();
        scope.KeepVisible(visible);
        return block;
    }

    private Block ParseStatements()
    {
        tokens.Nest();
        List<Statement> statements = [];
        while (!AtBlockEnd && statements is not [.., ReturnStatement or BreakStatement])
        {
            if (tokens.TryTake("local"))
            {
                ParseLocal(statements);
            }
            else
            {
                statements.Add(ParseStatement());
            }

            tokens.TryTake(";");
        }

        tokens.Unnest();
        return new Block(statements);
    }

    private Statement ParseStatement()
    {
        if (tokens.Current.Symbol is not
            ("if" or "while" or "do" or "for" or "repeat" or "function" or "return" or "break"))
        {
            return ParseCallOrAssignment();
        }

        Token keyword = tokens.Take();
        switch (keyword.Text)
        {
            case "if":
                return ParseIf(keyword);
            case "while":
                return new WhileStatement(_expressions.Parse(), ParseLoopBody(keyword), keyword.Line);
            case "do":
                Block block = ParseBlock();
                TakeEnd(keyword);
                return block;
            case "for":
                return ParseFor(keyword);
            case "repeat":
                return ParseRepeat(keyword);
            case "function":
                return ParseFunction(keyword);
            case "return":
                return new ReturnStatement(AtBlockEnd || tokens.Current.Symbol == ";" ? [] : _expressions.ParseList());
            default:
                return scope.LoopDepth > 0 ? new BreakStatement() : throw tokens.Error("no loop to break");
        }
    }

    private void TakeEnd(Token keyword) => tokens.TakeClosing("end", keyword.Text, keyword.Line);

    private Statement ParseCallOrAssignment()
    {
        Expression first = _expressions.ParseSuffixed();
        if (first is CallExpression call)
        {
            return new CallStatement(call);
        }

        List<Expression> targets = [Assignable(first)];
        while (tokens.TryTake(","))
        {
            targets.Add(Assignable(_expressions.ParseSuffixed()));
        }

        tokens.Take("=");
        return new AssignStatement(targets, _expressions.ParseList(), tokens.LastLine);
    }

    private Expression Assignable(Expression target)
    {
        if (target is LocalExpression local)
        {
            local.Variable.IsAssigned = true;
        }

        return target is CallExpression or ParenthesizedExpression ? throw tokens.Error("syntax error") : target;
    }

    private void ParseLocal(List<Statement> statements)
    {
        if (tokens.TryTake("function"))
        {
            // Declared first and assigned afterwards, so that the function can call itself.
            var variable = new LocalVariable(tokens.TakeName());
            scope.Declare(variable);
            FunctionExpression function = _expressions.ParseFunction(isMethod: false, tokens.Current.Line);
            statements.Add(new LocalStatement([variable], []));
            statements.Add(new AssignStatement([new LocalExpression(variable)], [function], tokens.LastLine));
            return;
        }

        List<LocalVariable> variables = ParseNames();
        statements.Add(new LocalStatement(variables, tokens.TryTake("=") ? _expressions.ParseList() : []));
        scope.Declare(variables);
    }

    private List<LocalVariable> ParseNames()
    {
        List<LocalVariable> variables = [];
        do
        {
            variables.Add(new LocalVariable(tokens.TakeName()));
        }
        while (tokens.TryTake(","));
        return variables;
    }

    private IfStatement ParseIf(Token keyword)
    {
        List<(Expression, Block)> branches = [];
        do
        {
            Expression condition = _expressions.Parse();
            tokens.Take("then");
            branches.Add((condition, ParseBlock()));
        }
        while (tokens.TryTake("elseif"));

        Block? otherwise = tokens.TryTake("else") ? ParseBlock() : null;
        TakeEnd(keyword);
        return new IfStatement(branches, otherwise);
    }

    private ForStatement ParseFor(Token keyword)
    {
        List<LocalVariable> variables = ParseNames();
        bool isNumeric = variables.Count == 1 && tokens.TryTake("=");
        List<Expression> values;
        if (isNumeric)
        {
            Expression start = _expressions.Parse();
            tokens.Take(",");
            Expression limit = _expressions.Parse();
            values = [start, limit, tokens.TryTake(",") ? _expressions.Parse() : new ConstantExpression(1)];
        }
        else
        {
            values = tokens.TryTake("in")
                ? _expressions.ParseList()
                : throw tokens.Error(variables.Count == 1 ? "'=' or 'in' expected" : "'in' expected");
        }

        return new ForStatement(isNumeric, variables, values, ParseLoopBody(keyword, variables), keyword.Line);
    }

    private Block ParseLoopBody(Token keyword, params IEnumerable<LocalVariable> variables)
    {
        tokens.Take("do");
        scope.LoopDepth++;
        Block body = ParseBlock(variables);
        scope.LoopDepth--;
        TakeEnd(keyword);
        return body;
    }

    private RepeatStatement ParseRepeat(Token keyword)
    {
        // The condition can see the body's variables.
        int visible = scope.VisibleCount;
        scope.LoopDepth++;
        Block body = ParseStatements();
        scope.LoopDepth--;
        tokens.TakeClosing("until", keyword.Text, keyword.Line);
        var statement = new RepeatStatement(body, _expressions.Parse(), tokens.LastLine);
        scope.KeepVisible(visible);
        return statement;
    }

    private AssignStatement ParseFunction(Token keyword)
    {
        Expression target = scope.Resolve(tokens.TakeName());
        bool isMethod = false;
        while (!isMethod && tokens.Current.Symbol is "." or ":")
        {
            isMethod = tokens.Take().Text == ":";
            target = _expressions.ParseField(target);
        }

        FunctionExpression function = _expressions.ParseFunction(isMethod, keyword.Line);
        return new AssignStatement([Assignable(target)], [function], keyword.Line);
    }
}
