using RespLru.Protocol;
using RespLru.Text;

namespace RespLru.Engine;

/// <summary>Adds the positions of keys that depend on other arguments. False means that those are malformed.</summary>
internal delegate bool KeyFinder(Request request, List<int> positions);

/// <summary>
/// Where a command's keys are, and how it uses each: a fixed range, others that a function finds, or both.
/// </summary>
/// <param name="FirstPosition">The first key of the range, or 0 for no range.</param>
/// <param name="LastPosition">The last key of the range. -1 is the last argument.</param>
/// <param name="Step">The distance between keys of the range.</param>
/// <param name="FirstUse">The use of the first key.</param>
/// <param name="OtherUse">The use of every later key.</param>
internal sealed record KeySpec(int FirstPosition, int LastPosition, int Step, KeyUse FirstUse, KeyUse OtherUse)
{
    public static KeySpec NoKeys { get; } = new(0, 0, 0, KeyUse.None, KeyUse.None);

    /// <summary>Finds the keys that are not in the range.</summary>
    public KeyFinder? Finder { get; private init; }

    private Func<Request, KeyUse>? UseInRequest { get; init; }

    public static KeySpec OneKey(KeyUse use) => KeyRange(1, 1, use);

    public static KeySpec TwoKeys(KeyUse first, KeyUse second) => new(1, 2, 1, first, second);

    public static KeySpec AllKeys(KeyUse use) => KeyRange(1, -1, use);

    public static KeySpec AllKeys(KeyUse first, KeyUse others) => new(1, -1, 1, first, others);

    public static KeySpec KeyRange(int first, int last, KeyUse use, int step = 1) => new(first, last, step, use, use);

    /// <summary>Adds as many keys as the argument at <paramref name="position"/> says, straight after it.</summary>
    public KeySpec AndCountedAt(int position, KeyUse use) =>
        And((request, positions) => FindCounted(request, position, positions), use);

    public KeySpec And(KeyFinder finder, KeyUse use) =>
        this with { Finder = finder, FirstUse = FirstPosition == 0 ? use : FirstUse, OtherUse = use };

    /// <summary>For a key whose use depends on the options: SET reads it only when it is given GET.</summary>
    public KeySpec Varying(Func<Request, KeyUse> use) =>
        this with { UseInRequest = use, FirstUse = FirstUse | KeyUse.Varies, OtherUse = OtherUse | KeyUse.Varies };

    /// <summary>The use of a request's first key, its second, and so on, counting from 0.</summary>
    public KeyUse UseOf(Request request, int ordinal) =>
        UseInRequest?.Invoke(request) ?? (ordinal == 0 ? FirstUse : OtherUse);

    /// <summary>The position at which the range ends in a request.</summary>
    public int LastInRange(Request request) =>
        LastPosition < 0 ? request.Count + LastPosition : Math.Min(LastPosition, request.Count - 1);

    /// <summary>
    /// Adds the positions of the keys in a request of the right arity. False means that it is malformed.
    /// </summary>
    public bool Find(Request request, List<int> positions)
    {
        int last = LastInRange(request);
        for (int position = FirstPosition; position > 0 && position <= last; position += Step)
        {
            positions.Add(position);
        }

        return Finder?.Invoke(request, positions) ?? true;
    }

    private static bool FindCounted(Request request, int countAt, List<int> positions)
    {
        if (!IntegerText.TryParse(request[countAt], out long count) || count < 0 || count >= request.Count - countAt)
        {
            return false;
        }

        positions.AddRange(Enumerable.Range(countAt + 1, (int)count));
        return true;
    }
}
