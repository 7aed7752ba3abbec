using System.Numerics;
using System.Runtime.CompilerServices;

namespace RespLru.Engine;

/// <summary>The one ordered list of checks that every command passes, however it comes to be run.</summary>
/// <remarks>
/// A few checks always stand in the list. A feature adds its own only while it has something to refuse, so one that is
/// not in use costs nothing.
/// </remarks>
internal sealed class Admission
{
    private readonly StandingChecks _standing;
    private readonly List<IAdmissionCheck> _added = [];

    // The list as each kind of call sees it, by the position of the kind's bit.
    private readonly IAdmissionCheck[][] _byKind = new IAdmissionCheck[BitOperations.PopCount((uint)CallKinds.All)][];

    // What is left of the list for a sent command that no standing check could refuse.
    private IAdmissionCheck[] _forPlainCommands = [];

    public Admission(StandingChecks standing)
    {
        _standing = standing;
        Arrange();
    }

    /// <summary>Puts a check in the list, after any others of its stage, or takes it out. Idempotent.</summary>
    public void Enable(IAdmissionCheck check, bool isEnabled = true)
    {
        if (isEnabled != _added.Contains(check))
        {
            if (!_added.Remove(check))
            {
                _added.Add(check);
            }

            Arrange();
        }
    }

    public void Disable(IAdmissionCheck check) => Enable(check, isEnabled: false);

    /// <summary>The first verdict that does not let the context's command pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Verdict Check(CommandContext context, CallKinds kind)
    {
        IAdmissionCheck[] checks = kind == CallKinds.Sent && _standing.SurelyPass(context)
            ? _forPlainCommands
            : _byKind[BitOperations.Log2((uint)kind)];
        foreach (IAdmissionCheck check in checks)
        {
            if (check.Check(context) is { Passes: false } verdict)
            {
                return verdict;
            }
        }

        return Verdict.Pass;
    }

    private static IAdmissionCheck[] InOrder(List<IAdmissionCheck> checks, CallKinds kind)
    {
        List<IAdmissionCheck> ordered = [];
        foreach (IAdmissionCheck check in checks)
        {
            if ((check.AppliesTo & kind) != 0)
            {
                ordered.Insert(ordered.FindLastIndex(earlier => earlier.Stage <= check.Stage) + 1, check);
            }
        }

        return [.. ordered];
    }

    private void Arrange()
    {
        _forPlainCommands = InOrder(_added, CallKinds.Sent);
        List<IAdmissionCheck> all = [.. _standing.All, .. _added];
        for (int bit = 0; bit < _byKind.Length; bit++)
        {
            _byKind[bit] = InOrder(all, (CallKinds)(1 << bit));
        }
    }
}

/// <summary>A check that is one function.</summary>
internal sealed class AdmissionCheck(AdmissionStage stage, CallKinds appliesTo, Func<CommandContext, Verdict> check)
    : IAdmissionCheck
{
    public AdmissionStage Stage => stage;

    public CallKinds AppliesTo => appliesTo;

    public Verdict Check(CommandContext context) => check(context);
}
