using RespLru.Lua.Runtime;

namespace RespLru.Lua.Compiler;

/// <summary>Turns an expression whose truth is all that matters into branches, so that no boolean is stored.</summary>
internal sealed class ConditionCompiler(CodeBuilder code, ExpressionCompiler expressions)
{
    /// <summary>Jumps if an expression's truth is <paramref name="truth"/>, and otherwise goes on.</summary>
    public void JumpIf(Expression condition, bool truth, Label target)
    {
        code.RequireNativeStack();
        int mark = code.FreeRegister;
        switch (condition.Bare())
        {
            case ConstantExpression constant when constant.Value.IsTruthy == truth:
                code.EmitJump(OpCode.Jump, target);
                break;
            case ConstantExpression:
                break;
            case UnaryExpression { Code: OpCode.Not } negation:
                JumpIf(negation.Operand, !truth, target);
                break;
            case LogicalExpression logical:
                var decided = new Label();
                JumpIf(logical.Left, logical.IsOr, logical.IsOr == truth ? target : decided);
                JumpIf(logical.Right, truth, target);
                code.Place(decided);
                break;
            case ComparisonExpression comparison:
                Instruction branch = comparison.Symbol is "==" or "~="
                    ? TestEquality(comparison, jumpsOn: truth == (comparison.Symbol == "=="))
                    : TestOrder(comparison, truth);
                code.Line = comparison.Line;
                code.EmitJump(branch, target);
                break;
            default:
                code.EmitJump(Branch(OpCode.BranchOnTruth, truth, expressions.InRegister(condition)), target);
                break;
        }

        code.FreeRegister = mark;
    }

    public static Instruction Branch(OpCode test, bool jumpsOn, int left, int right = 0) =>
        new(test, left, right, jumpsOn ? 1 : 0);

    private Instruction TestEquality(ComparisonExpression comparison, bool jumpsOn)
    {
        switch (comparison.Left.Bare(), comparison.Right.Bare())
        {
            case (var left, ConstantExpression right):
                return TestAgainst(OpCode.BranchOnEqualConstant, jumpsOn, left, right.Value);
            case (ConstantExpression left, var right):
                return TestAgainst(OpCode.BranchOnEqualConstant, jumpsOn, right, left.Value);
            default:
                int[] operands = expressions.InRegisters(comparison.Left, comparison.Right);
                return Branch(OpCode.BranchOnEqual, jumpsOn, operands[0], operands[1]);
        }
    }

    private Instruction TestOrder(ComparisonExpression comparison, bool jumpsOn)
    {
        // The manual defines `a > b` as `b < a`, and `a >= b` as `b <= a`.
        bool isStrict = comparison.Symbol is "<" or ">";
        bool isReversed = comparison.Symbol is ">" or ">=";
        Expression lesser = isReversed ? comparison.Right : comparison.Left;
        Expression greater = isReversed ? comparison.Left : comparison.Right;
        if (greater.ConstantOf(LuaKind.Number) is { } ceiling)
        {
            OpCode test = isStrict ? OpCode.BranchOnLessThanNumber : OpCode.BranchOnAtMostNumber;
            return TestAgainst(test, jumpsOn, lesser, ceiling);
        }

        if (lesser.ConstantOf(LuaKind.Number) is { } floor)
        {
            OpCode test = isStrict ? OpCode.BranchOnGreaterThanNumber : OpCode.BranchOnAtLeastNumber;
            return TestAgainst(test, jumpsOn, greater, floor);
        }

        int[] operands = expressions.InRegisters(comparison.Left, comparison.Right);
        (int left, int right) = isReversed ? (operands[1], operands[0]) : (operands[0], operands[1]);
        return Branch(isStrict ? OpCode.BranchOnLess : OpCode.BranchOnAtMost, jumpsOn, left, right);
    }

    private Instruction TestAgainst(OpCode test, bool jumpsOn, Expression operand, LuaValue constant) =>
        Branch(test, jumpsOn, expressions.InRegister(operand)) with { Constant = constant };
}
