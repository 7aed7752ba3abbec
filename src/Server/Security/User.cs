using System.Runtime.InteropServices;
using System.Security.Cryptography;
using RespLru.Engine;
using RespLru.Protocol;

namespace RespLru.Security;

/// <summary>
/// A user and its rules. It never changes: <see cref="UserBuilder"/> makes another to take its place.
/// </summary>
/// <param name="name">With one character for each byte.</param>
/// <param name="root">The permissions that stand outside any parentheses.</param>
internal sealed class User(string name, Selector root) : IUser
{
    public const string DefaultName = "default";

    /// <summary>The default user of a server that has been told nothing.</summary>
    public static User Open { get; } =
        new(DefaultName, Selector.Everything) { IsEnabled = true, NeedsNoPassword = true };

    public string Name => name;

    public bool IsEnabled { get; init; }

    public bool NeedsNoPassword { get; init; }

    /// <summary>Kept only to be read back, since RESTORE checks every payload whoever sends it.</summary>
    public bool SkipsSanitizing { get; init; }

    /// <summary>The SHA-256 of each password, in hex.</summary>
    public IReadOnlyList<string> Digests { get; init; } = [];

    public Selector Root => root;

    public Selector[] OtherSelectors { get; init; } = [];

    public bool IsRestricted { get; } = !root.AllowsEverything;

    public IEnumerable<string> Flags =>
    [
        IsEnabled ? "on" : "off",
        .. NeedsNoPassword ? ["nopass"] : Array.Empty<string>(),
        SkipsSanitizing ? "skip-sanitize-payload" : "sanitize-payload",
    ];

    /// <summary>Its line in ACL LIST and in files, which makes the same user again.</summary>
    public string Line => string.Join(' ', (IEnumerable<string>)
    [
        "user", name, .. Flags, .. Digests.Select(digest => "#" + digest), .. root.Words,
        .. OtherSelectors.Select(selector => $"({string.Join(' ', selector.Words)})"),
    ]);

    /// <summary>Whether a password is one of its own, given the password's <see cref="RuleText.Digest"/>.</summary>
    public bool HasPassword(string digest) => Digests.Any(own => CryptographicOperations.FixedTimeEquals(
        MemoryMarshal.AsBytes(own.AsSpan()), MemoryMarshal.AsBytes(digest.AsSpan())));

    /// <summary>Nothing if any selector allows the request, or else the denial of the one that came nearest.</summary>
    public Denial Judge(Command command, Request request)
    {
        Denial nearest = root.Judge(command, request);
        for (int i = 0; i < OtherSelectors.Length && !nearest.IsNone; i++)
        {
            Denial denial = OtherSelectors[i].Judge(command, request);
            nearest = denial.IsNone || denial.IsLaterThan(nearest) ? denial : nearest;
        }

        return nearest;
    }

    public bool MayRun(Command command, Request request) => Judge(command, request).IsNone;

    public bool MayReadAnyKey(Command command, Request request) => !IsRestricted
        || OtherSelectors.Prepend(root).Any(one => one.ReadsAnyKey && one.Judge(command, request).IsNone);

    public bool MayListenTo(byte[] channel, bool isPattern) =>
        OtherSelectors.Prepend(root).Any(selector => selector.AllowsChannel(channel, isPattern));
}
