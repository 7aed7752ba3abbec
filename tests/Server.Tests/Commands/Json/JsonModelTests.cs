using System.Text.Json.Nodes;
using RespLru.Tests.Support;

namespace RespLru.Tests.Commands.Json;

/// <summary>Random changes to a document and to a tree of .NET's, at sizes that need every stored form.</summary>
public sealed class JsonModelTests : ServerTest
{
    private const int Steps = 1200;
    private const int StepsPerCheck = 40;

    private Random _random = null!;

    protected override string[] Directives => ["test-commands yes"];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_document_follows_the_model(int seed)
    {
        _random = new Random(seed);

        // The root never empties, since that would delete the key.
        var model = new JsonObject { ["a"] = Container(isObject: false, 600), ["o"] = Container(isObject: true, 300) };
        Send("JSON.SET", "$", model.ToJsonString());
        JsonNode saved = model.DeepClone();
        Client.Run("CHECKPOINT SAVE mark");
        for (int step = 1; step <= Steps; step++)
        {
            JsonNode target = PickContainer(model[_random.Next(2) == 0 ? "a" : "o"]!);
            if (target is JsonArray array)
            {
                Change(array);
            }
            else
            {
                Change(target.AsObject());
            }

            if (step % StepsPerCheck == 0)
            {
                Assert.Equal(model.ToJsonString(), Client.Call("JSON.GET k").Text);
                AuditKeyspace(Server);
                (model, saved) = Disturb(model, saved);
            }
        }
    }

    [Fact]
    public void A_document_that_shrinks_is_as_small_as_a_new_one()
    {
        _random = new Random(0);
        Send("JSON.SET", "$", new JsonArray(1, Container(isObject: true, 2000)).ToJsonString());
        Assert.InRange(Client.Call("MEMORY USAGE k").Number, 20_000, long.MaxValue);
        Client.Run("JSON.DEL k $[1]", "JSON.SET j $ [1]");
        Assert.Equal(Client.Call("MEMORY USAGE j").Number, Client.Call("MEMORY USAGE k").Number);
    }

    private (JsonObject Model, JsonNode Saved) Disturb(JsonObject model, JsonNode saved)
    {
        switch (_random.Next(8))
        {
            case 0:
                Client.Run("CHECKPOINT SAVE mark");
                return (model, model.DeepClone());
            case 1:
                Client.Run("CHECKPOINT RESTORE mark");
                return (saved.DeepClone().AsObject(), saved);
            case 2:
                Send("RESTORE", 0, Client.Call("DUMP k").Bytes, "REPLACE");
                break;
            case 3:
                Client.Run("COPY k other", "RENAME other k");
                break;
        }

        return (model, saved);
    }

    private void Change(JsonArray array)
    {
        string path = array.GetPath();
        int index = _random.Next(3) == 0 ? 0 : _random.Next(Math.Max(1, array.Count));
        switch (array.Count == 0 ? 0 : _random.Next(12))
        {
            case < 4:
                index = _random.Next(3) == 0 ? array.Count : index;
                JsonNode?[] added = [.. Enumerable.Range(0, _random.Next(8) == 0 ? 90 : 1).Select(_ => Value())];
                Enumerable.Reverse(added).ToList().ForEach(value => array.Insert(index, value));
                Assert.Equal(array.Count, Send("JSON.ARRINSERT", [path, index, .. added.Select(Text)])[0].Number);
                break;
            case < 6:
                Assert.Equal(Text(array[index]), Send("JSON.ARRPOP", path, index)[0].Text);
                array.RemoveAt(index);
                break;
            case 6:
                int first = _random.Next(1 + (array.Count / 8));
                int dropped = _random.Next(1 + (array.Count / 8));
                Send("JSON.ARRTRIM", path, first, -1 - dropped);
                array.RemoveRange(array.Count - dropped, dropped);
                array.RemoveRange(0, first);
                break;
            case 7:
                int limit = _random.Next(3);
                int removed = array.RemoveAll(item => IsNumber(item) && (long)item! is >= 0 and var n && n <= limit);
                Assert.Equal(removed, Send("JSON.DEL", $"{path}[?(@>=0 && @<={limit})]").Number);
                break;
            default:
                array[index] = Changed($"{path}[{index}]", array[index]);
                break;
        }
    }

    private void Change(JsonObject members)
    {
        int position = _random.Next(Math.Max(1, members.Count));
        string name = members.Count == 0 ? "" : members.GetAt(position).Key;
        string path = members.GetPath();
        switch (members.Count == 0 ? 0 : _random.Next(8))
        {
            case < 2:
                name = Name();
                Send("JSON.SET", $"{path}.{name}", Text(members[name] = Value()));
                break;
            case < 4:
                Assert.Equal(1, Send("JSON.DEL", $"{path}.{name}").Number);
                RemoveBySwap(members, position);
                break;
            case 4:
                string other = Name() + "_";
                Send("JSON.MERGE", path, $$"""{"{{name}}":null,"{{other}}":[7]}""");
                RemoveBySwap(members, position);
                members[other] = new JsonArray(7L);
                break;
            default:
                members[name] = Changed($"{path}.{name}", members[name]);
                break;
        }
    }

    private static void RemoveBySwap(JsonObject members, int position)
    {
        (string lastName, JsonNode? last) = members.GetAt(members.Count - 1);
        members.RemoveAt(members.Count - 1);
        if (position < members.Count)
        {
            members.SetAt(position, lastName, last);
        }
    }

    private JsonNode? Changed(string path, JsonNode? old)
    {
        Assert.Equal($"[{Text(old)}]", Send("JSON.GET", path).Text);
        if (IsNumber(old))
        {
            long step = Number();
            Send("JSON.NUMINCRBY", path, step);
            return (long)old! + step;
        }

        if (old is JsonValue scalar && scalar.TryGetValue(out string? text))
        {
            string suffix = new('y', _random.Next(400));
            Send("JSON.STRAPPEND", path, $"\"{suffix}\"");
            return text + suffix;
        }

        JsonNode? replacement = Value();
        Send("JSON.SET", path, Text(replacement));
        return replacement;
    }

    private JsonNode PickContainer(JsonNode container)
    {
        IEnumerable<JsonNode?> children = container as JsonArray ?? container.AsObject().Select(pair => pair.Value);
        JsonNode[] inner = [.. children.Where(child => child is JsonArray or JsonObject).Take(3)!];
        return inner.Length == 0 || _random.Next(2) == 0 ? container : PickContainer(inner[_random.Next(inner.Length)]);
    }

    private JsonNode? Value() => _random.Next(60) switch
    {
        0 => Container(_random.Next(2) == 0, _random.Next(20, 60)),
        < 8 => Container(_random.Next(2) == 0, _random.Next(3)),
        < 10 => new string('x', _random.Next(900, 1100)),
        < 20 => new string('x', _random.Next(140)),
        < 23 => null,
        < 26 => _random.Next(2) == 0,
        _ => Number(),
    };

    private JsonNode Container(bool isObject, int count)
    {
        // Most children of a large container are scalars, so that the tree ends.
        JsonNode?[] values = [.. Enumerable.Range(0, count).Select(i => i < 3 ? Value() : Number())];
        return isObject
            ? new JsonObject(values.Select((value, i) => KeyValuePair.Create($"m{i}", value)))
            : new JsonArray(values);
    }

    private long Number() => _random.NextInt64(-2, 2L << _random.Next(40));

    private string Name() => _random.Next(50) == 0 ? new string('n', _random.Next(100, 5000)) : $"m{_random.Next(900)}";

    private static bool IsNumber(JsonNode? node) => node?.GetValueKind() == System.Text.Json.JsonValueKind.Number;

    private static string Text(JsonNode? node) => node?.ToJsonString() ?? "null";

    private RespReply Send(string command, params object[] arguments)
    {
        RespReply reply = Client.CallWith([command, "k", .. arguments]);
        Assert.False(reply.IsError || reply.IsNull, $"{command} {arguments[0]}: {reply}");
        return reply;
    }
}
