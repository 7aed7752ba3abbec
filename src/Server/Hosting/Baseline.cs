using System.Collections.Immutable;
using RespLru.Checkpoints;
using RespLru.Configuration;
using RespLru.Configuration.Directives;
using RespLru.Engine;
using RespLru.Persistence;
using RespLru.Scripting;
using RespLru.Security;

namespace RespLru.Hosting;

/// <summary>All of a server that one test could change for the next, and the way back to it.</summary>
internal sealed class Baseline
{
    private readonly ServerParts _parts;
    private readonly TimeSpan _clockLead;
    private readonly ServerSettings _settings;
    private readonly ImmutableSortedDictionary<string, User> _users;
    private readonly byte[][] _libraries;
    private readonly KeyspaceImage _data;
    private readonly Action _restoreCheckpointNames;
    private readonly bool _expiresActively;

    // Comparing every directive would take about as long as all the rest.
    private long _settingsVersion;

    public Baseline(ServerParts parts)
    {
        parts.Housekeeping.CatchUp();
        _parts = parts;
        _clockLead = parts.Clock.Lead;
        (_settings, _settingsVersion) = (parts.Settings.Clone(), parts.Events.SettingsVersion);
        _users = parts.Users.All;
        _libraries = [.. parts.Functions.Sources];
        _data = parts.Checkpoints.Take();
        _restoreCheckpointNames = parts.Checkpoints.CaptureNames();
        _expiresActively = parts.Keyspace.Expirer.IsActive;
    }

    /// <summary>Lets go of the commands that wait. They must run before <see cref="Restore"/>, not after it.</summary>
    public static void ReleaseClients(ServerParts parts)
    {
        if (parts.Settings.Replication.Primary is not null)
        {
            parts.Replication.Role.Promote();
        }

        parts.Pause.End();
        parts.Dispatcher.Settle();
        parts.Clients.ToList().ForEach(client => parts.Blocked.Unblock(client));
    }

    /// <exception cref="InvalidOperationException">A setting cannot go back.</exception>
    public void Restore()
    {
        _parts.DirectClient.Reset();

        // Settings come before users, because a change of requirepass replaces the default user's passwords.
        RestoreSettings();
        _parts.Users.Replace(_users);
        SetClockBack();
        if (!_parts.Functions.Sources.SequenceEqual(_libraries))
        {
            _parts.Functions.Load(_libraries, LibraryPolicy.Flush, isTimed: false);
            _parts.Effects.ReplaceAllFunctions(_parts.SnapshotData, EffectTargets.All);
        }

        _parts.Keyspace.Expirer.IsActive = _expiresActively;
        _parts.Checkpoints.Restore(_data, RestoreOptions.RelativeExpiry | RestoreOptions.QuickUnderAnyPolicy);
        _restoreCheckpointNames();
        _parts.SlowLog.Clear();
        _parts.AclLog.Clear();
        _parts.Latency.Events.Clear();
        _parts.HotKeys.Reset();
        _parts.Events.RaiseStatsReset();
    }

    private void RestoreSettings()
    {
        if (_settingsVersion == _parts.Events.SettingsVersion)
        {
            return;
        }

        List<Directive> changed = [.. DirectiveTable.All.Where(directive => !directive.Has(DirectiveTraits.StartupOnly)
            && !directive.Read(_settings).AsSpan().SequenceEqual(directive.Read(_parts.Settings)))];
        try
        {
            ServerSettings wanted = _parts.Settings.Clone();
            changed.ForEach(directive => directive.Write(wanted, directive.Read(_settings)));
            _parts.Events.RaiseSettingsProposed(wanted);
        }
        catch (Exception error) when (error is ConfigurationException or SettingRefusedException)
        {
            string names = string.Join(", ", changed.Select(directive => directive.Name));
            throw new InvalidOperationException($"The baseline's {names} cannot be put back: {error.Message}", error);
        }

        changed.ForEach(directive => directive.Write(_parts.Settings, directive.Read(_settings)));
        _parts.Events.RaiseSettingsChanged();
        _settingsVersion = _parts.Events.SettingsVersion;
    }

    private void SetClockBack()
    {
        _parts.Timers.BringForward((long)(_parts.Clock.Lead - _clockLead).TotalMilliseconds);
        _parts.Clock.SetBack(_clockLead);
        _parts.Dispatcher.RefreshTime();
        foreach (Client client in _parts.Clients.ToList())
        {
            client.CreatedAt = Math.Min(client.CreatedAt, _parts.Keyspace.Now);
            client.LastActive = Math.Min(client.LastActive, _parts.Keyspace.Now);
        }
    }
}
