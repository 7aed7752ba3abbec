using RespLru.Cluster;
using RespLru.Engine;

namespace RespLru.Commands.Cluster;

/// <summary>What the cluster's commands share.</summary>
internal static class ClusterArguments
{
    public const string Group = "cluster";

    /// <summary>A command that a standalone server refuses.</summary>
    public static Command Declare(
        string name, string since, int arity, CommandTraits traits, string syntax, string summary,
        Action<CommandContext> handler, AclCategories? subjects = null)
    {
        return new(name, since, arity, traits, KeySpec.NoKeys, syntax, summary, Run) { Subjects = subjects };

        void Run(CommandContext context) => handler(context.Settings.Cluster.IsEnabled
            ? context
            : throw new CommandException("ERR This instance has cluster support disabled"));
    }

    public static int SlotAt(CommandContext context, int index) =>
        (int)context.Integer(index, 0, HashSlot.Count - 1, "ERR Invalid or out of range slot");

    public static ClusterNode NodeAt(CommandContext context, int index, ClusterMap map, string error = "Unknown node")
    {
        string id = context.Text(index);
        return map.Nodes.FirstOrDefault(node => node.Id == id)
            ?? throw new CommandException($"ERR {error} {Errors.Quote(context[index])}");
    }
}
