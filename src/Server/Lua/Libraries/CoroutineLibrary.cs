using RespLru.Lua.Runtime;

namespace RespLru.Lua.Libraries;

internal static class CoroutineLibrary
{
    public static LuaTable Create()
    {
        var library = new LuaTable();
        library.Define("create", static call => call.Return(NewCoroutine(call)));
        library.Define("resume", Resume);
        library.Define("running", static call =>
            call.Return(call.Thread == call.Thread.State.MainThread ? LuaValue.Nil : call.Thread));
        library.Define("status", static call => call.Return(Describe(Coroutine(call).Status)));
        library.Define("wrap", Wrap);
        library.Define("yield", static call => call.Thread.NativeCalls == 0
            ? LuaThread.Yielded
            : throw call.Thread.Error("attempt to yield across metamethod/C-call boundary"));
        return library;
    }

    private static string Describe(CoroutineStatus status) => status switch
    {
        CoroutineStatus.Suspended => "suspended",
        CoroutineStatus.Running => "running",
        CoroutineStatus.Normal => "normal",
        _ => "dead",
    };

    private static LuaThread Coroutine(Call call) =>
        call[1].Reference as LuaThread ?? throw call.BadArgument(1, "coroutine expected");

    private static LuaThread NewCoroutine(Call call)
    {
        var coroutine = new LuaThread(call.Thread.State, call.Thread.Environment);
        coroutine.Push(call[1].Reference is Closure ? call[1] : throw call.BadArgument(1, "Lua function expected"));
        return coroutine;
    }

    private static int Resume(Call call)
    {
        int slot = call.Thread.Top;
        bool succeeded = TryResume(call.Thread, Coroutine(call), call.Arguments[1..]);
        call.Thread.Insert(slot, succeeded);
        return call.Thread.Top - slot;
    }

    private static int Wrap(Call creation)
    {
        LuaThread coroutine = NewCoroutine(creation);
        return creation.Return(new NativeFunction(
            call =>
            {
                int slot = call.Thread.Top;
                return TryResume(call.Thread, coroutine, call.Arguments)
                    ? call.Thread.Top - slot
                    : throw ErrorLibrary.ErrorAtLevel(call, call.Thread.Stack[slot], 1);
            },
            coroutine));
    }

    /// <summary>Runs a coroutine, and pushes what it yields or returns, or else its error.</summary>
    private static bool TryResume(LuaThread resumer, LuaThread coroutine, ReadOnlySpan<LuaValue> arguments)
    {
        LuaState state = resumer.State;
        if (coroutine.Status != CoroutineStatus.Suspended || !state.CanNestDeeper)
        {
            resumer.Push(coroutine.Status == CoroutineStatus.Suspended
                ? "C stack overflow"
                : $"cannot resume {Describe(coroutine.Status)} coroutine");
            return false;
        }

        int nativeDepth = state.NativeDepth++;
        (resumer.Status, coroutine.Status) = (CoroutineStatus.Normal, CoroutineStatus.Running);
        bool yielded = false;
        try
        {
            coroutine.Push(arguments);
            if (coroutine.Frame.Depth == 0)
            {
                coroutine.BeginCall(0, Instruction.All);
            }
            else
            {
                // The arguments become the results of the call to yield, which is still open.
                coroutine.EndCall(coroutine.Top - arguments.Length, arguments.Length);
            }

            yielded = !Interpreter.Run(coroutine, 0);
            int first = yielded ? coroutine.Frame.FunctionSlot + 1 : 0;
            resumer.Push(coroutine.Stack[first..coroutine.Top]);
            coroutine.Top = first;
            return true;
        }
        catch (LuaException exception)
        {
            resumer.Push(exception.Value);
            return false;
        }
        finally
        {
            state.NativeDepth = nativeDepth;
            resumer.Status = CoroutineStatus.Running;
            coroutine.Status = yielded ? CoroutineStatus.Suspended : CoroutineStatus.Dead;
        }
    }
}
