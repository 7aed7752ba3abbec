using System.Globalization;
using System.Text;
using RespLru.Protocol;

namespace RespLru.Replication;

/// <summary>Takes a primary's snapshot off the wire and into a spool. The old data is not touched yet.</summary>
internal sealed class SnapshotReceiver(string folder) : IDisposable
{
    private const string MarkPrefix = "$EOF:";

    private byte[]? _mark;

    public Spool Spool { get; } = new(folder);

    /// <summary>The length that the primary has announced, or -1 if it marks the end instead.</summary>
    public long TotalBytes { get; private set; } = -1;

    /// <summary>Consumes what belongs to the snapshot. True means that all of it has come.</summary>
    /// <exception cref="LinkException">What has come is no snapshot.</exception>
    /// <exception cref="IOException">The spool cannot hold it.</exception>
    public bool Take(OutputBuffer input)
    {
        if (_mark is null && TotalBytes < 0)
        {
            if (ReplicationText.TakeLine(input) is not { } header)
            {
                return false;
            }

            ReadHeader(header);
        }

        if (_mark is null)
        {
            Keep(input, (int)Math.Min(input.Length, TotalBytes - Spool.Length));
            return Spool.Length == TotalBytes;
        }

        // The last few bytes stay behind, since they may be the start of the mark.
        int end = input.Pending.IndexOf(_mark);
        Keep(input, end >= 0 ? end : Math.Max(0, input.Length - _mark.Length));
        input.Consume(end >= 0 ? _mark.Length : 0);
        return end >= 0;
    }

    public void Dispose() => Spool.Dispose();

    private void ReadHeader(string line)
    {
        if (line.StartsWith(MarkPrefix, StringComparison.Ordinal)
            && line.Length == MarkPrefix.Length + SnapshotSender.MarkLength)
        {
            _mark = Encoding.Latin1.GetBytes(line[MarkPrefix.Length..]);
        }
        else
        {
            TotalBytes = line[0] == '$'
                && long.TryParse(line.AsSpan(1), NumberStyles.None, CultureInfo.InvariantCulture, out long length)
                ? length
                : throw new LinkException($"it sent '{ReplicationText.Printable(line)}' in place of a snapshot");
        }
    }

    private void Keep(OutputBuffer input, int count)
    {
        Spool.Write(input.Pending[..count]);
        input.Consume(count);
    }
}
