using RespLru.Engine;
using RespLru.Storage;
using RespLru.Values.Json;
using RespLru.Values.Json.Paths;

namespace RespLru.Commands.Json;

/// <summary>The key, path and value that JSON.SET and JSON.MERGE take, and JSON.MSET takes several of.</summary>
internal sealed class JsonAssignment(
    CommandContext context, int keyAt, PathBudget budget, FloatPrecision precision = FloatPrecision.AsGiven)
{
    private readonly ParsedJson _value = JsonParser.Parse(context[keyAt + 2], precision);
    private readonly JsonPath _path = context.PathAt(keyAt + 1);

    /// <summary>False for NX.</summary>
    public bool MayReplace { get; init; } = true;

    /// <summary>False for XX.</summary>
    public bool MayAdd { get; init; } = true;

    /// <summary>True to merge the value into what exists, rather than replace that.</summary>
    public bool IsPatch { get; init; }

    public int KeyAt => keyAt;

    public int CodedBytes => _value.CodedBytes;

    private ReadOnlySpan<byte> Key => context[keyAt];

    private bool ReplacesRoot => _path.IsRoot && !(IsPatch && _value.Node.IsObject);

    /// <summary>The key's document, or null. One that will only be replaced is not charged for growing.</summary>
    public JsonValue? Open() => ReplacesRoot
        ? context.Database.Read<JsonValue>(Key, Access.Write)
        : context.Database.Write<JsonValue>(Key);

    /// <summary>Throws what <see cref="Apply"/> would, as things stand, and changes nothing.</summary>
    public void Check(JsonValue? document)
    {
        if (document is null || ReplacesRoot)
        {
            NewDocument();
        }
        else
        {
            Plan(document, out _);
        }
    }

    /// <summary>Makes and saves the change. It gives the key's document, or null if there was nothing to do.</summary>
    public JsonValue? Apply(JsonValue? document, KeyEvent keyEvent)
    {
        if (document is null || ReplacesRoot)
        {
            return (document is null ? MayAdd : MayReplace) ? StoreWhole(keyEvent) : null;
        }

        if (Plan(document, out byte[]? newName) is not { Targets.Count: > 0 } edit)
        {
            return null;
        }

        edit.ChangeEach(place =>
        {
            if (newName is not null)
            {
                document.AddMember(place, newName, _value.Node);
            }
            else if (IsPatch)
            {
                JsonMergePatch.Apply(document, place, _value.Node);
            }
            else
            {
                document.Replace(place, _value.Node);
            }
        });
        context.Database.Changed(Key, document, keyEvent);
        return document;
    }

    private JsonValue NewDocument()
    {
        JsonValue document = _path.IsRoot
            ? context.Database.NewValue<JsonValue>()
            : throw new DocumentException("ERR new objects must be created at the root");
        JsonEdit.RequireRoom(context, document, CodedBytes);
        return document;
    }

    // The key keeps its deadline, as it does through any other change to its document.
    private JsonValue StoreWhole(KeyEvent keyEvent)
    {
        JsonValue document = NewDocument();
        document.Fill(_value.Node);
        Entry entry = context.Database.OpenStored(Key);
        entry.Set(Contents.Of(document), entry.ExpiresAt, keyEvent);
        return document;
    }

    /// <summary>Finds the values to change, or else the object that gains a member of a new name.</summary>
    private JsonEdit? Plan(JsonValue document, out byte[]? newName)
    {
        newName = null;
        var edit = new JsonEdit(context, document, _path, budget);
        if (!(edit.Matches.Count > 0 ? MayReplace : MayAdd))
        {
            return null;
        }

        if (edit.Matches.Count > 0)
        {
            edit.RequireRoom(CodedBytes, _value.Depth);
            return edit;
        }

        newName = !_path.IsStatic ? throw new DocumentException("ERR wrong static path")
            : _path.Steps[^1].Selectors[0] is NameSelector last ? last.Name
            : throw new DocumentException("ERR index out of bounds");
        edit = new JsonEdit(context, document, _path.Parent, budget, static parent => parent.IsObject);
        edit.RequireRoom(CodedBytes + newName.Length, _value.Depth + 1);
        return edit;
    }
}
