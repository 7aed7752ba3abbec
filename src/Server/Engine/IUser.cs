using RespLru.Protocol;

namespace RespLru.Engine;

/// <summary>Whom a connection has signed in as, as far as code outside <c>Security</c> needs to know.</summary>
internal interface IUser
{
    /// <summary>With one character for each byte.</summary>
    string Name { get; }

    bool IsEnabled { get; }

    /// <summary>True when any password will do.</summary>
    bool NeedsNoPassword { get; }

    /// <summary>Whether its rules allow a request of the right arity. Asking is not logged as a refusal.</summary>
    bool MayRun(Command command, Request request);

    /// <summary>
    /// Whether the request may also read keys that none of its arguments name, as SORT's patterns do.
    /// </summary>
    bool MayReadAnyKey(Command command, Request request);
}
