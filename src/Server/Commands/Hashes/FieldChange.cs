using RespLru.Engine;
using RespLru.Values;

namespace RespLru.Commands.Hashes;

/// <summary>Gives one deadline to fields that a request names, and then announces that and names its effect.</summary>
/// <param name="context">The request.</param>
/// <param name="deadline">Null, or a time that has passed, deletes the fields.</param>
internal struct FieldChange(CommandContext context, long? deadline)
{
    // The places of the changed fields in the request. The first is kept apart, so that one field allocates nothing.
    private int _first;
    private List<int>? _others;

    public readonly bool Deletes => deadline is not { } time || context.HasPassed(time);

    /// <summary>Changes the field at a position of the hash. False if it had no deadline, and was to lose it.</summary>
    public bool Apply(HashValue hash, int position, int argument)
    {
        if (Deletes)
        {
            hash.RemoveAt(position);
        }
        else if (deadline != Value.Never || hash.EntryAt(position).Deadline != Value.Never)
        {
            hash.SetDeadlineAt(position, deadline!.Value);
        }
        else
        {
            return false;
        }

        context.ChangedFields?.Add(argument);
        if (_first == 0)
        {
            _first = argument;
        }
        else
        {
            (_others ??= []).Add(argument);
        }

        return true;
    }

    public readonly void Finish(HashValue? hash)
    {
        if (_first == 0)
        {
            return;
        }

        bool persists = deadline == Value.Never;
        context.Database.Changed(context[1], hash!,
            Deletes ? HashCommands.DeleteEvent
            : persists ? FieldExpiryCommands.PersistEvent
            : FieldExpiryCommands.ExpireEvent);

        int count = 1 + (_others?.Count ?? 0);
        EffectBatch? effect = Deletes ? context.Effect("HDEL"u8)?.Add(context[1])
            : persists ? context.Effect("HPERSIST"u8)?.Add(context[1]).Add("FIELDS"u8).Add(count)
            : context.Effect("HPEXPIREAT"u8)?.Add(context[1]).Add(deadline!.Value).Add("FIELDS"u8).Add(count);
        for (int i = 0; effect is not null && i < count; i++)
        {
            effect.Add(context[i == 0 ? _first : _others![i - 1]]);
        }
    }
}
