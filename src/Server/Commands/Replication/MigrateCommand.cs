using System.Text;
using RespLru.Configuration;
using RespLru.Engine;
using RespLru.Persistence;
using RespLru.Protocol;
using RespLru.Replication;
using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Commands.Replication;

/// <summary>MIGRATE: moves keys to another server with RESTORE, and deletes those that it has taken.</summary>
internal sealed class MigrateCommand(Migrations migrations)
{
    private const int KeyPosition = 3;
    private const int FirstOption = 6;
    private const int DefaultTimeoutMilliseconds = 1000;

    public CommandFamily Family => new("generic", AclCategories.Keyspace | AclCategories.Dangerous,
    [
        new("migrate", "2.6.0", -6, CommandTraits.Write | CommandTraits.MovesKeys,
            KeySpec.KeyRange(KeyPosition, KeyPosition, KeyUse.Take)
                .And(FindListedKeys, KeyUse.Take | KeyUse.Incomplete),
            "host port key destination-db timeout [COPY] [REPLACE] [AUTH password | AUTH2 username password] "
                + "[KEYS key [key ...]]",
            "Moves keys to another server.", Migrate)
        {
            IsSecret = static (context, index) => Options.Read(context.Request).Credentials.Contains(index),
        },
    ]);

    private static bool FindListedKeys(Request request, List<int> positions)
    {
        if (Options.Read(request).ListedKeys is { } keys && request[KeyPosition].IsEmpty)
        {
            positions.Remove(KeyPosition);
            positions.AddRange(keys);
        }

        return true;
    }

    private static MigrationBatch Describe(CommandContext context, Options options, long database, int[] keys)
    {
        var writer = new ReplyWriter(context.Reply.Output.Pool);
        if (options.Credentials.Count > 0)
        {
            writer.Array(1 + options.Credentials.Count);
            writer.Bulk("AUTH"u8);
            options.Credentials.ForEach(position => writer.Bulk(context[position]));
        }

        writer.Array(2);
        writer.Bulk("SELECT"u8);
        writer.Bulk(database);
        int preambleLength = writer.Mark;
        foreach (int position in keys)
        {
            Entry entry = context.Database.OpenStored(context[position]);
            writer.Array(options.Replaces ? 5 : 4);
            writer.Bulk(context.Settings.Cluster.IsEnabled ? "RESTORE-ASKING"u8 : "RESTORE"u8);
            writer.Bulk(context[position]);
            writer.Bulk(entry.ExpiresAt == Value.Never ? 0 : Math.Max(1, entry.ExpiresAt - context.Now));
            writer.Bulk(DumpPayload.Of(entry, context.Settings.RdbCompression));
            writer.Output.Write(options.Replaces ? "$7\r\nREPLACE\r\n"u8 : default);
        }

        ReadOnlySpan<byte> bytes = writer.Output.Pending;
        MigrationBatch? batch = writer.Output.HasOverflowed ? null : new MigrationBatch(
            bytes[..preambleLength].ToArray(), options.Credentials.Count > 0 ? 2 : 1, bytes[preambleLength..].ToArray(),
            keys);
        writer.Output.Clear();
        return batch ?? throw new CommandException("ERR one MIGRATE can move at most 2 GB");
    }

    private static void Finish(CommandContext context, Options options, MigrationOutcome outcome)
    {
        // A server that became a replica meanwhile must keep what its primary has.
        if (context.Settings.Replication is { Primary: not null, IsReadOnly: true } && !options.Copies)
        {
            throw new CommandException(RoleRules.ReadOnlyError);
        }

        context.DeclareNoOtherEffect();
        int[] deleted =
            options.Copies ? [] : Array.FindAll(outcome.Moved, key => context.Database.Delete(context[key]));
        if (deleted.Length > 0 && context.Effect("DEL"u8) is { } effect)
        {
            Array.ForEach(deleted, key => effect.Add(context[key]));
        }

        if (outcome.Error is null)
        {
            context.Reply.Ok();
        }
        else
        {
            context.Reply.Error(outcome.Error);
        }
    }

    private void Migrate(CommandContext context)
    {
        Options options = Options.Read(context.Request);
        if ((migrations.TakeOutcome() ?? Begin(context, options)) is { } outcome)
        {
            Finish(context, options, outcome);
        }
    }

    private MigrationOutcome? Begin(CommandContext context, Options options)
    {
        if (!options.IsValid)
        {
            throw Errors.Syntax();
        }

        if (options.ListedKeys is not null && !context[KeyPosition].IsEmpty)
        {
            throw new CommandException(
                "ERR When using MIGRATE KEYS option, the key argument must be set to the empty string");
        }

        long milliseconds = context.Integer(5) is > 0 and long given ? given : DefaultTimeoutMilliseconds;
        long database = context.Integer(4);
        int[] keys = Array.FindAll(
            options.ListedKeys ?? [KeyPosition], key => context.Database.Open(context[key], Access.Read).Exists);
        if (keys.Length == 0)
        {
            context.Reply.Status("NOKEY");
            return null;
        }

        return migrations.Advance(
            context, new ServerAddress(context.Text(1), (int)context.Integer(2, 0, ushort.MaxValue)),
            TimeSpan.FromMilliseconds(Math.Min(milliseconds, int.MaxValue)),
            () => Describe(context, options, database, keys));
    }

    /// <summary>The options. Words are given by their positions in the request.</summary>
    private sealed class Options
    {
        public bool IsValid { get; private set; } = true;

        public bool Copies { get; private set; }

        public bool Replaces { get; private set; }

        public List<int> Credentials { get; private set; } = [];

        public int[]? ListedKeys { get; private set; }

        public static Options Read(Request request)
        {
            var options = new Options();
            for (int i = FirstOption; i < request.Count && options.ListedKeys is null; i++)
            {
                int left = request.Count - i - 1;
                switch (Encoding.Latin1.GetString(request[i]).ToUpperInvariant())
                {
                    case "COPY":
                        options.Copies = true;
                        break;
                    case "REPLACE":
                        options.Replaces = true;
                        break;
                    case "AUTH" when left >= 1:
                        options.Credentials = [++i];
                        break;
                    case "AUTH2" when left >= 2:
                        options.Credentials = [++i, ++i];
                        break;
                    case "KEYS":
                        options.ListedKeys = [.. Enumerable.Range(i + 1, left)];
                        break;
                    default:
                        options.IsValid = false;
                        break;
                }
            }

            return options;
        }
    }
}
