using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Commands.Operations.Descriptions;

/// <summary>One command's element in COMMAND INFO.</summary>
internal static class CommandInfoReply
{
    private static readonly (CommandTraits Trait, string Name)[] FlagNames =
    [
        (CommandTraits.Write, "write"),
        (CommandTraits.ReadOnly, "readonly"),
        (CommandTraits.DenyOom, "denyoom"),
        (CommandTraits.Admin, "admin"),
        (CommandTraits.PubSub, "pubsub"),
        (CommandTraits.NoScript, "noscript"),
        (CommandTraits.Blocking, "blocking"),
        (CommandTraits.Loading, "loading"),
        (CommandTraits.Stale, "stale"),
        (CommandTraits.SkipMonitor, "skip_monitor"),
        (CommandTraits.SkipSlowlog, "skip_slowlog"),
        (CommandTraits.Asking, "asking"),
        (CommandTraits.Fast, "fast"),
        (CommandTraits.NoAuth, "no_auth"),
        (CommandTraits.NoMandatoryKeys, "no_mandatory_keys"),
        (CommandTraits.NoAsyncLoading, "no_async_loading"),
        (CommandTraits.NoMulti, "no_multi"),
        (CommandTraits.AllowBusy, "allow_busy"),
    ];

    public static void Write(ReplyWriter reply, Command command)
    {
        IEnumerable<string> flags = FlagNames.Where(flag => command.Has(flag.Trait)).Select(flag => flag.Name);
        reply.Array(10);
        reply.Bulk(command.Name);
        reply.Integer(command.Arity);
        reply.Flags(command.Keys.Finder is null ? flags : flags.Append("movablekeys"));
        reply.Integer(command.Keys.FirstPosition);
        reply.Integer(command.Keys.LastPosition);
        reply.Integer(command.Keys.Step);
        reply.Flags(command.Categories.Names().Select(category => "@" + category));

        // The tips, which tell a cluster's proxy how to spread a command over its nodes.
        reply.Set(0);
        WriteKeySpecifications(reply, command);
        if (command.Subcommands is { } subcommands)
        {
            reply.ArrayOf(subcommands.Commands, subcommand => Write(reply, subcommand));
        }
        else
        {
            reply.Set(0);
        }
    }

    /// <summary>One specification for each use of a key. Keys that a function finds are "unknown".</summary>
    private static void WriteKeySpecifications(ReplyWriter reply, Command command)
    {
        KeySpec keys = command.Keys;
        bool hasOneUse = keys.FirstPosition == keys.LastPosition || keys.FirstUse == keys.OtherUse;
        int ranges = keys.FirstPosition == 0 ? 0 : hasOneUse ? 1 : 2;
        reply.Set(ranges + (keys.Finder is null ? 0 : 1));
        for (int i = 0; i < ranges; i++)
        {
            int first = keys.FirstPosition + i;
            int lastKey = i < ranges - 1 ? 0 : keys.LastPosition < 0 ? keys.LastPosition : keys.LastPosition - first;
            BeginSpecification(reply, i == 0 ? keys.FirstUse : keys.OtherUse);
            WriteStep(reply, "begin_search", "index", ("index", first));
            WriteStep(reply, "find_keys", "range", ("lastkey", lastKey), ("keystep", keys.Step), ("limit", 0));
        }

        if (keys.Finder is not null)
        {
            BeginSpecification(reply, keys.OtherUse);
            WriteStep(reply, "begin_search", "unknown");
            WriteStep(reply, "find_keys", "unknown");
        }
    }

    private static void BeginSpecification(ReplyWriter reply, KeyUse use)
    {
        reply.Map(3);
        reply.Bulk("flags");
        reply.Flags(use.Names());
    }

    private static void WriteStep(ReplyWriter reply, string step, string type, params (string Name, int Value)[] spec)
    {
        reply.Bulk(step);
        reply.Map(2);
        reply.Field("type", type);
        reply.Bulk("spec");
        reply.Map(spec.Length);
        Array.ForEach(spec, field => reply.Field(field.Name, field.Value));
    }
}
