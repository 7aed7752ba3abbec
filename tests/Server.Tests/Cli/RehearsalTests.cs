using RespLru.Cli;

namespace RespLru.Tests.Cli;

public sealed class RehearsalTests
{
    // The program ignores a failed rehearsal, so only this would notice one.
    [Fact]
    public void Every_command_succeeds() => Assert.Equal(0, Rehearsal.Run());
}
