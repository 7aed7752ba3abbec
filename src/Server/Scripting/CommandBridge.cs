using RespLru.Commands;
using RespLru.Lua.Runtime;
using RespLru.Persistence;
using RespLru.Protocol;
using RespLru.Runtime;
using RespLru.Text;

namespace RespLru.Scripting;

/// <summary>Runs the commands that a script calls, on a client of its own, under the rules for that script.</summary>
internal sealed class CommandBridge(ServerState server)
{
    private const int BytesPerReplyLine = 40;

    /// <summary>
    /// What a command counts for in a script's budget, so that slow ones do not put off a checkpoint.
    /// </summary>
    private const int StepsPerCommand = 128;

    /// <summary>Up to here a whole number is passed as an integer, with no exponent.</summary>
    private const double MaxPlainInteger = 1L << 62;

    private readonly Client _client = new(server) { IsScript = true };
    private readonly RequestBuilder _request = new(server.Buffers);
    private bool _isReadOnly;
    private bool _refusesGrowth;

    /// <summary>Whether the script has called a write command, after which it must run to its end.</summary>
    public bool HasWritten { get; private set; }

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
            && server.Keyspace.Evictor.IsOutOfMemory;
        if (isDeclared && !declaresNoWrites && Snapshots.WriteRefusal(server) is { } refusal)
        {
            throw new CommandException(refusal);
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
        HasWritten = false;
        IsResp3 = false;
    }

    /// <summary>Gives back the buffers that the script's commands used.</summary>
    public void End()
    {
        _request.Clear();
        _client.Reply.Output.Clear();
    }

    /// <summary>Runs the command that a call's arguments spell, and returns its reply.</summary>
    public LuaValue Execute(Call call, ReplyFields fields, out bool failed)
    {
        OutputBuffer output = _client.Reply.Output;
        output.Rewind(0);
        string? error = ReadArguments(call);
        Command? command = error is null ? CommandTable.Default.Find(_request.Request) : null;
        error ??= command is null ? "ERR Unknown Redis command called from script" : Refusal(command);
        if (error is null)
        {
            HasWritten |= command!.Has(CommandTraits.Write);
            server.Dispatcher.Call(_client, _request.Request, command);
        }
        else
        {
            _client.Reply.Error(error);
            if (command is not null)
            {
                server.Stats.Of(command).RejectedCalls++;
            }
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

    /// <summary>The error for arguments that name no command, or null.</summary>
    public string? CheckExists(Call call) => ReadArguments(call)
        ?? (CommandTable.Default.Find(_request.Request) is null
            ? "ERR Invalid command passed to redis.acl_check_cmd()"
            : null);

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

    private string? Refusal(Command command)
    {
        if (!command.Accepts(_request.Request.Count))
        {
            return "ERR Wrong number of args calling Redis command from script";
        }

        if (command.Has(CommandTraits.NoScript | CommandTraits.TestOnly | CommandTraits.Debug))
        {
            return "ERR This Redis command is not allowed from script";
        }

        if (_isReadOnly && command.Has(CommandTraits.Write | CommandTraits.MayReplicate))
        {
            return "ERR Write commands are not allowed from read-only scripts.";
        }

        // Refusing a script that has begun to write would leave its work half done.
        if (HasWritten)
        {
            return null;
        }

        return (command.Has(CommandTraits.Write) ? Snapshots.WriteRefusal(server) : null)
            ?? (_refusesGrowth && command.Has(CommandTraits.DenyOom) ? Errors.OutOfMemoryText : null);
    }
}
