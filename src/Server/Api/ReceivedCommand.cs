using System.Text;
using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru;

/// <summary>A command as a client sent it. Its text is read as UTF-8.</summary>
public sealed class ReceivedCommand
{
    private readonly Request _request;
    private readonly int _nameWords;
    private IReadOnlyList<string>? _arguments;
    private IReadOnlyList<string>? _keys;

    internal ReceivedCommand(Client client, Request request, Command? command)
    {
        _request = request.Clone();
        _nameWords = command?.Parent is null ? 1 : 2;
        Declaration = command;
        ClientId = client.Id;
        Database = client.Database.Number;
    }

    /// <summary>In upper case, with the subcommand if there is one: <c>GET</c>, <c>CLIENT SETNAME</c>.</summary>
    public string Name => Declaration?.Title ?? Word(0).ToUpperInvariant();

    /// <summary>The words after the name.</summary>
    public IReadOnlyList<string> Arguments =>
        _arguments ??= [.. Enumerable.Range(_nameWords, _request.Count - _nameWords).Select(Word)];

    /// <summary>Those arguments that are keys.</summary>
    public IReadOnlyList<string> Keys => _keys ??= FindKeys();

    /// <summary>What CLIENT ID gives on the connection that sent it.</summary>
    public long ClientId { get; }

    /// <summary>The database that the connection had selected.</summary>
    public int Database { get; }

    internal Command? Declaration { get; }

    /// <summary>One of <see cref="Arguments"/> as it was sent, for binary values.</summary>
    public ReadOnlyMemory<byte> GetArgumentBytes(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, _request.Count - _nameWords);
        return _request.Segment(_nameWords + index);
    }

    /// <summary>The name and the arguments, with spaces between them.</summary>
    public override string ToString() => string.Join(' ', [Name, .. Arguments]);

    private string Word(int position) => Encoding.UTF8.GetString(_request[position]);

    private string[] FindKeys()
    {
        var positions = new List<int>();
        return Declaration?.Accepts(_request.Count) == true && Declaration.Keys.Find(_request, positions)
            ? [.. positions.Select(Word)]
            : [];
    }
}
