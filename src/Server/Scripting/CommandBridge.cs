using RespLru.Engine;
using RespLru.Lua.Runtime;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Text;

namespace RespLru.Scripting;

/// <summary>Runs the commands that a script calls, on a client of its own, under the rules for that script.</summary>
internal sealed class CommandBridge : IAdmissionCheck
{
    private const int BytesPerReplyLine = 40;

    /// <summary>
    /// What a command counts for in a script's budget, so that slow ones do not put off a checkpoint.
    /// </summary>
    private const int StepsPerCommand = 128;

    /// <summary>Up to here a whole number is passed as an integer, with no exponent.</summary>
    private const double MaxPlainInteger = 1L << 62;

    private readonly Evictor _evictor;
    private readonly CommandTable _commands;
    private readonly Dispatcher _dispatcher;
    private readonly Client _client;
    private readonly RequestBuilder _request;
    private bool _isReadOnly;
    private bool _refusesGrowth;

    public CommandBridge(
        Evictor evictor, CommandTable commands, Dispatcher dispatcher, Admission admission, ClientFactory clients,
        BufferPool buffers)
    {
        (_evictor, _commands, _dispatcher) = (evictor, commands, dispatcher);
        _client = clients.Create(ClientRole.Script);
        _request = new RequestBuilder(buffers);
        admission.Enable(this);
        admission.Enable(new AdmissionCheck(AdmissionStage.Role, CallKinds.Scripted, CheckReadOnly));
        admission.Enable(new AdmissionCheck(AdmissionStage.Memory, CallKinds.Scripted, CheckMemory));
    }

    public AdmissionStage Stage => AdmissionStage.Setting;

    public CallKinds AppliesTo => CallKinds.Scripted;

    /// <summary>Who gets the effects of the script's further commands: <c>redis.set_repl</c>.</summary>
    public EffectTargets EffectTargets
    {
        get => _client.EffectTargets;
        set => _client.EffectTargets = value;
    }

    /// <summary>Whether the script has called a write command, after which it must run to its end.</summary>
    public bool HasWritten => _client.MustFinish;

    /// <summary>The protocol in which the script sees replies.</summary>
    public bool IsResp3
    {
        get => _client.Reply.IsResp3;
        set => _client.Reply.IsResp3 = value;
    }

    /// <summary>Gets ready for a script, or refuses it if what it declares does not fit the moment.</summary>
    public void Begin(Client caller, ScriptTraits traits, bool mustBeReadOnly)
    {
        bool isDeclared = (traits & ScriptTraits.Undeclared) == 0;
        bool declaresNoWrites = (traits & ScriptTraits.NoWrites) != 0;
        _refusesGrowth = (traits & (ScriptTraits.NoWrites | ScriptTraits.AllowOom)) == 0
            && _evictor.IsOutOfMemory && !caller.IsReplay;
        if (traits.HasFlag(ScriptTraits.NoCluster))
        {
            caller.Context.RequireStandalone("ERR Can not run script on cluster, 'no-cluster' flag is set.");
        }

        if (isDeclared && _refusesGrowth)
        {
            throw new CommandException(Errors.OutOfMemoryText);
        }

        if (isDeclared && mustBeReadOnly && !declaresNoWrites)
        {
            throw new CommandException("ERR Can not execute a script with write flag using *_ro command.");
        }

        _isReadOnly = mustBeReadOnly || declaresNoWrites;
        _client.Database = caller.Database;
        _client.Sender = caller;
        _client.MustFinish = false;
        EffectTargets = caller.EffectTargets;
        IsResp3 = false;
    }

    /// <summary>Gives back the buffers that the script's commands used.</summary>
    public void End()
    {
        _client.Sender = _client;
        _request.Clear();
        _client.Reply.Output.Clear();
    }

    /// <summary>Runs the command that a call's arguments spell, and returns its reply.</summary>
    public LuaValue Execute(Call call, ReplyFields fields, out bool failed)
    {
        OutputBuffer output = _client.Reply.Output;
        output.Rewind(0);
        string? error = ReadArguments(call);
        Command? command = error is null ? _commands.Find(_request.Request) : null;
        if (command is null)
        {
            _client.Reply.Error(error ?? "ERR Unknown Redis command called from script");
        }
        else
        {
            _dispatcher.Call(_client, _request.Request, command);
        }

        if (output.HasOverflowed)
        {
            throw new ScriptAbortedException(Budget.OutOfMemory);
        }

        // Each value, and so at most each line, becomes a slot and an object.
        call.Budget.Reserve(output.Length + ((long)output.Pending.Count((byte)'\n') * BytesPerReplyLine));
        failed = output.Pending[0] == '-';
        return new ReplyDecoder(output.Pending, fields).Read();
    }

    /// <summary>Whether the script's user may run the command that a call's arguments spell.</summary>
    public bool MayRun(Call call, ReplyFields fields)
    {
        Request request = ReadArguments(call) is { } error ? throw fields.Raise(error) : _request.Request;
        Command command =
            _commands.Find(request) ?? throw fields.Raise("ERR Invalid command passed to redis.acl_check_cmd()");
        return command.Accepts(request.Count)
            ? _client.Sender.User?.MayRun(command, request) ?? true
            : throw fields.Raise("ERR Wrong number of args for redis.acl_check_cmd()");
    }

    public Verdict Check(CommandContext context) =>
        !context.Command.Accepts(context.Count) ? "ERR Wrong number of args calling Redis command from script"
        : context.Command.Has(CommandTraits.NoScript | CommandTraits.TestOnly | CommandTraits.Debug)
            ? "ERR This Redis command is not allowed from script"
        : null;

    /// <summary>Unlike <c>tostring</c>, this keeps every digit.</summary>
    private static ReadOnlySpan<byte> Spell(double number, Span<byte> buffer) =>
        double.IsInteger(number) && Math.Abs(number) <= MaxPlainInteger ? IntegerText.Format((long)number, buffer)
        : double.IsNaN(number) ? NumberFormatter.General(number, buffer)
        : DoubleText.Format(number, buffer);

    private string? ReadArguments(Call call)
    {
        long bytes = 0;
        foreach (ref readonly LuaValue argument in call.Arguments)
        {
            if (!argument.IsText)
            {
                return "ERR Lua redis lib command arguments must be strings or integers";
            }

            bytes += argument.AsString?.Length ?? DoubleText.MaxLength;
        }

        call.Budget.Spend(StepsPerCommand);
        call.Budget.Reserve(bytes);
        _request.Clear();
        Span<byte> digits = stackalloc byte[DoubleText.MaxLength];
        foreach (ref readonly LuaValue argument in call.Arguments)
        {
            _request.Add(argument.AsString is { } text ? text.Span : Spell(argument.Number, digits));
        }

        return call.Count == 0 ? "ERR Please specify at least one argument for this redis lib call" : null;
    }

    private Verdict CheckReadOnly(CommandContext context) =>
        _isReadOnly && context.Command.Has(CommandTraits.Write | CommandTraits.MayReplicate)
            ? "ERR Write commands are not allowed from read-only scripts."
            : null;

    // Refusing a script that has begun to write would leave its work half done.
    private Verdict CheckMemory(CommandContext context) =>
        _refusesGrowth && !HasWritten && context.Command.Has(CommandTraits.DenyOom) ? Errors.OutOfMemoryText : null;
}
