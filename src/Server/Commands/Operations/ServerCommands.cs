using RespLru.Diagnostics;
using RespLru.Diagnostics.Info;
using RespLru.Engine;
using static RespLru.Engine.CommandTraits;
using static RespLru.Engine.KeySpec;

namespace RespLru.Commands.Operations;

/// <summary>What the server is, and what it is doing.</summary>
internal sealed class ServerCommands(Lazy<InfoSection[]> info, MonitorFeed monitors)
{
    public CommandFamily Family => new("server", AclCategories.None,
    [
        new("info", "1.0.0", -1, AnyState, NoKeys, "[section [section ...]]", "Gives facts and counters, by section.",
            context => context.Reply.Verbatim(InfoReport.Build(info.Value, context.TextsFrom(1))))
        {
            Subjects = AclCategories.Dangerous,
            LaterOptions = [LaterOption.Form("7.0.0", context => context.Count > 2)],
        },
        new("monitor", "1.0.0", 1, Admin | NoScript | AnyState | NeedsConnection, NoKeys, "",
            "Shows every command that the server runs.", Monitor),
        new("lolwut", "5.0.0", -1, ReadOnly | Fast, NoKeys, "[VERSION version]", "Gives the server's version.",
            Version),
        Command.Container("module", "4.0.0", "Tells of Redis modules, which cannot be loaded here."),
        new("module|list", "4.0.0", 2, Admin | NoScript, NoKeys, "", "Names the one that is built in: JSON.",
            ModuleList.Write),
    ]);

    private void Monitor(CommandContext context)
    {
        if (!context.Client.MayWait)
        {
            throw new CommandException("ERR MONITOR isn't allowed for DENY BLOCKING client");
        }

        monitors.Add(context.Client);
        context.Reply.Ok();
    }

    private static void Version(CommandContext context)
    {
        if (context.Count >= 3 && context.Is(1, "version"u8))
        {
            _ = context.Integer(2);
        }

        context.Reply.Verbatim(
            $"RespLru {ServerVersion.Own}, with the replies of Redis ver. {context.Settings.RedisVersion.Reported}\n");
    }
}
