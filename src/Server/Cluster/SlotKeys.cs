using System.Globalization;
using System.Text;
using RespLru.Engine;
using RespLru.Persistence;
using RespLru.Protocol;
using RespLru.Storage;
using RespLru.Values;

namespace RespLru.Cluster;

/// <summary>A node's keys by slot. There is no index for that, so finding them walks every key.</summary>
internal sealed class SlotKeys(
    Keyspace keyspace, CommandTable commands, Dispatcher dispatcher, ClientFactory clients, EffectStream effects)
{
    public List<byte[]> In(int slot, long limit = long.MaxValue)
    {
        List<byte[]> keys = [];
        foreach (Entry entry in keyspace[0].AllKeys)
        {
            if (keys.Count == limit)
            {
                break;
            }

            if (HashSlot.Of(entry.Key) == slot)
            {
                keys.Add(entry.Key.ToArray());
            }
        }

        return keys;
    }

    /// <summary>The commands that make these keys on another node. Missing keys give none.</summary>
    public List<Request> Export(List<byte[]> keys)
    {
        List<Request> restores = [];
        foreach (byte[] key in keys)
        {
            if (keyspace[0].Open(key, Access.Peek) is { Exists: true } entry)
            {
                long deadline = entry.ExpiresAt == Value.Never ? 0 : entry.ExpiresAt;
                restores.Add(Request.From(
                [
                    "RESTORE-ASKING"u8.ToArray(), key,
                    Encoding.ASCII.GetBytes(deadline.ToString(CultureInfo.InvariantCulture)),
                    DumpPayload.Of(entry, compress: false).ToArray(), "ABSTTL"u8.ToArray(), "REPLACE"u8.ToArray(),
                ]));
            }

            keyspace.EndCommand();
        }

        return restores;
    }

    /// <summary>Runs what another node exported. Gives how many keys it took, and the error that stopped it.</summary>
    public (int Taken, string? Error) Import(List<Request> restores)
    {
        Client importer = clients.Create(ClientRole.Embedded);
        OutputBuffer reply = importer.Reply.Output;
        for (int taken = 0; taken < restores.Count; taken++)
        {
            dispatcher.Dispatch(importer, restores[taken], commands.FindEffect(restores[taken]));
            string? error = reply.Pending is [(byte)'-', .. var text, _, _] ? Encoding.UTF8.GetString(text) : null;
            reply.Clear();
            if (error is not null)
            {
                return (taken, error);
            }
        }

        return (restores.Count, null);
    }

    /// <summary>Deletes the keys that another node has imported.</summary>
    public void Drop(IEnumerable<Request> imported)
    {
        foreach (Request restore in imported)
        {
            keyspace[0].Delete(restore[1]);
            effects.Name(0)?.Add("DEL"u8).Add(restore[1]);
            effects.Publish();
        }
    }
}
