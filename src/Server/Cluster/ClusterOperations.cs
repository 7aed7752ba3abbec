using RespLru.Protocol;
using RespLru.Replication;

namespace RespLru.Cluster;

/// <summary>The changes that span several nodes. Any thread may start one, and they run one at a time.</summary>
internal static class ClusterOperations
{
    /// <summary>In real time. A replica that never connects would otherwise hang the test that waits for it.</summary>
    private static readonly TimeSpan CatchUpLimit = TimeSpan.FromMinutes(1);

    /// <summary>Makes a replica its shard's primary.</summary>
    /// <param name="table">The cluster.</param>
    /// <param name="replica">The node to promote.</param>
    /// <param name="waitsForWrites">
    /// Whether the primary first holds its writers until the replica has all that it acknowledged. It cannot if it is
    /// down or the replica's link is paused, and then those writes are lost, as in a real failure.
    /// </param>
    public static Task FailOverAsync(this SlotTable table, ClusterNode replica, bool waitsForWrites) =>
        Exclusively(table, async () =>
        {
            ClusterNode primary = table.Map.PrimaryOf(replica.Shard);
            (ClusterMember leader, ClusterMember heir) = (table.MemberOf(primary), table.MemberOf(replica));
            if (leader == heir)
            {
                return;
            }

            await leader.TellAsync(leader.Sessions.HoldWrites).ConfigureAwait(false);
            try
            {
                if (waitsForWrites)
                {
                    await CatchUpAsync(table, replica).ConfigureAwait(false);
                }

                // On the heir's own loop, so that no client finds it named as the primary while it is still a replica.
                await (await heir.RunAsync(() =>
                {
                    Task others = table.Change(map => map.Promote(replica));
                    heir.Conform();
                    return others;
                }).ConfigureAwait(false)).ConfigureAwait(false);
            }
            finally
            {
                await leader.TellAsync(leader.Sessions.ReleaseWrites).ConfigureAwait(false);
            }
        });

    /// <summary>
    /// Ends when every replica has all that its primary has now, but for those that are down or paused.
    /// </summary>
    /// <exception cref="InvalidOperationException">A primary turns its replica away.</exception>
    public static Task CatchUpAsync(this SlotTable table) =>
        Task.WhenAll(table.Map.Nodes.Where(node => !node.IsPrimary).Select(node => CatchUpAsync(table, node)));

    /// <summary>Marks a slot as moving to a shard, and moves keys of it.</summary>
    /// <param name="table">The cluster.</param>
    /// <param name="slot">The slot.</param>
    /// <param name="shard">Its new owner.</param>
    /// <param name="keys">The keys to move now. Null moves all, and ends the move.</param>
    /// <exception cref="InvalidOperationException">The move cannot be made. No key has been lost.</exception>
    public static Task MoveSlotAsync(this SlotTable table, int slot, int shard, List<byte[]>? keys) =>
        Exclusively(table, async () =>
        {
            ClusterMap before = table.Map;
            int owner = before.ShardOfSlot[slot];
            if (before.Migrating.GetValueOrDefault(slot, shard) != shard || owner == ClusterMap.NoShard)
            {
                throw new InvalidOperationException($"Slot {slot} has no owner, or is moving to another shard.");
            }

            if (owner == shard)
            {
                return;
            }

            (ClusterMember source, ClusterMember target) =
                (table.MemberOf(before.PrimaryOf(owner)), table.MemberOf(before.PrimaryOf(shard)));
            await table.Change(map => map with
            {
                Migrating = map.Migrating.SetItem(slot, shard),
                Importing = map.Importing.SetItem(slot, shard),
            }).ConfigureAwait(false);
            await (await source.RunAsync(() => Transfer(table, source, target, slot, keys)).ConfigureAwait(false))
                .ConfigureAwait(false);
        });

    // It runs on the source's loop and waits there for the target, so no client sees a key on both nodes or on neither.
    private static Task Transfer(SlotTable table, ClusterMember source, ClusterMember target, int slot,
        List<byte[]>? keys)
    {
        List<Request> restores = source.Keys.Export(keys ?? source.Keys.In(slot));
        (int taken, string? error) = target.RunAsync(() => target.Keys.Import(restores)).GetAwaiter().GetResult();
        source.Keys.Drop(restores.Take(taken));
        if (error is not null)
        {
            throw new InvalidOperationException($"Slot {slot} is only partly moved, since its target said: {error}");
        }

        if (keys is not null)
        {
            return Task.CompletedTask;
        }

        Task others = table.Change(map =>
            map.Assign([slot], target.In(map).Shard).With(target.In(map) with { Epoch = map.Epoch + 1 }));
        source.Conform();
        return others;
    }

    private static async Task CatchUpAsync(SlotTable table, ClusterNode replica)
    {
        ClusterNode primary = table.Map.PrimaryOf(replica.Shard);
        (ClusterMember leader, ClusterMember follower) = (table.MemberOf(primary), table.MemberOf(replica));
        if (primary.IsDown || follower.Self.IsDown)
        {
            return;
        }

        // The wait is cancelled if either node stops, or the replica turns to another primary.
        Task caughtUp = WaitAsync().WaitAsync(CatchUpLimit);
        await caughtUp.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (caughtUp.IsFaulted)
        {
            await caughtUp.ConfigureAwait(false);
        }

        async Task WaitAsync()
        {
            ReplicationPosition position = await leader.RunAsync(() =>
            {
                // A primary has no history to wait for until its first replica comes, so it begins one now.
                if (leader.Replication.Role.Primary is null)
                {
                    leader.Replication.Replicas.StartPublishing();
                }

                return leader.Replication.Stream.Position;
            }).ConfigureAwait(false);
            PrimaryLink link = follower.Replication.Link;
            Task reached = await follower
                .RunAsync(() => link.IsPaused ? Task.CompletedTask : link.WhenAt(position, failsIfRefused: true))
                .ConfigureAwait(false);
            await reached.ConfigureAwait(false);
        }
    }

    private static async Task Exclusively(SlotTable table, Func<Task> operation)
    {
        await table.Operation.WaitAsync().ConfigureAwait(false);
        try
        {
            await operation().ConfigureAwait(false);
        }
        finally
        {
            table.Operation.Release();
        }
    }
}
