namespace RespLru.Values.Json;

/// <summary>Applies a JSON Merge Patch (RFC 7396) in place, and touches only the members that it names.</summary>
internal static class JsonMergePatch
{
    public static void Apply(JsonValue document, ReadOnlySpan<int> place, JsonNode patch)
    {
        if (!patch.IsObject)
        {
            document.Replace(place, patch);
            return;
        }

        if (!document.At(place).IsObject)
        {
            document.Replace(place, JsonNode.Empty(isObject: true));
        }

        int[] memberPlace = [.. place, 0];
        for (JsonChildren changes = patch.Children(); changes.MoveNext();)
        {
            JsonNode target = document.At(place);
            JsonNode change = changes.Current;
            int position = target.FindMember(changes.Name, out _);
            if (change.Kind == JsonKind.Null)
            {
                if (position >= 0)
                {
                    document.Remove(place, position);
                }
            }
            else if (position < 0 && !change.IsObject)
            {
                document.AddMember(place, changes.Name, change);
            }
            else
            {
                memberPlace[^1] = position >= 0 ? position : target.Count;
                if (position < 0)
                {
                    document.AddMember(place, changes.Name, JsonNode.Empty(isObject: true));
                }

                Apply(document, memberPlace, change);
            }
        }
    }
}
