using System.Globalization;
using System.Text;
using RespLru.Configuration;
using RespLru.Protocol;

namespace RespLru.Replication;

/// <summary>What a replica says to its primary before the data comes, and what it makes of the answers.</summary>
/// <remarks>
/// AUTH and the REPLCONF options go together. PSYNC waits for their replies, since Redis refuses it from a client that
/// has replies to be sent.
/// </remarks>
internal sealed class Handshake
{
    private readonly ReplyWriter _output;
    private readonly ReplicationStream _stream;
    private readonly bool _handsOver;
    private bool _awaitsAuth;
    private int _awaitedOptions;

    /// <param name="output">The way to the primary.</param>
    /// <param name="settings">This replica's credentials and address.</param>
    /// <param name="port">The port that it listens on.</param>
    /// <param name="stream">Its history.</param>
    /// <param name="handsOver">Whether it asks the other server to take over from it, for FAILOVER.</param>
    public Handshake(
        ReplyWriter output, ReplicationSettings settings, int port, ReplicationStream stream, bool handsOver)
    {
        (_output, _stream, _handsOver) = (output, stream, handsOver);
        _awaitsAuth = settings.PrimaryPassword.Length > 0;
        if (_awaitsAuth)
        {
            output.Array(settings.PrimaryUser.Length > 0 ? 3 : 2);
            output.Bulk("AUTH");
            if (settings.PrimaryUser.Length > 0)
            {
                output.Bulk(Encoding.UTF8.GetBytes(settings.PrimaryUser));
            }

            output.Bulk(settings.PrimaryPassword);
        }

        SendOption("listening-port", $"{(settings.AnnouncedPort > 0 ? settings.AnnouncedPort : port)}");
        if (settings.AnnouncedHost.Length > 0)
        {
            SendOption("ip-address", settings.AnnouncedHost);
        }

        SendOption("capa", "eof", "capa", "psync2");
    }

    /// <summary>Where the snapshot that comes next was taken, or null if the primary continues without one.</summary>
    public ReplicationPosition? Snapshot { get; private set; }

    public static void Send(ReplyWriter output, params ReadOnlySpan<string> words)
    {
        output.Array(words.Length);
        foreach (string word in words)
        {
            output.Bulk(word);
        }
    }

    /// <summary>Takes the primary's next line. True means that it was the answer to PSYNC.</summary>
    /// <exception cref="LinkException">The primary has refused, or is no Redis.</exception>
    public bool Take(string line)
    {
        if (line is not ['+' or '-', ..] || (line[0] == '-' && (_awaitsAuth || _awaitedOptions == 0)))
        {
            throw Unexpected(line);
        }

        if (_awaitsAuth)
        {
            _awaitsAuth = false;
        }
        else if (_awaitedOptions == 0)
        {
            TakeAnswer(line);
            return true;
        }
        else if (--_awaitedOptions == 0)
        {
            // A refused option is no reason to stop. If a password is missing, PSYNC's answer says so too.
            (string id, long next) = _stream.IsKept ? (_stream.Id, _stream.Offset + 1) : ("?", -1);
            string offset = next.ToString(CultureInfo.InvariantCulture);
            Send(_output, _handsOver ? ["PSYNC", id, offset, "FAILOVER"] : ["PSYNC", id, offset]);
        }

        return false;
    }

    private static LinkException Unexpected(string line) => new($"it answered '{ReplicationText.Printable(line)}'")
    {
        IsRefusal = line.Split(' ')[0] is "-NOAUTH" or "-WRONGPASS" or "-NOPERM" or "-ERR",
    };

    private void TakeAnswer(string line)
    {
        switch (line.Split(' '))
        {
            case ["+FULLRESYNC", var id, var digits] when ReplicationStream.IsId(id)
                && long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out long offset):
                Snapshot = new ReplicationPosition(id, offset);
                break;
            case ["+CONTINUE"] when _stream.IsKept:
                break;
            case ["+CONTINUE", var id] when _stream.IsKept && ReplicationStream.IsId(id):
                if (id != _stream.Id)
                {
                    _stream.Branch(id);
                }

                break;
            default:
                throw Unexpected(line);
        }
    }

    private void SendOption(params ReadOnlySpan<string> words)
    {
        Send(_output, ["REPLCONF", .. words]);
        _awaitedOptions++;
    }
}
