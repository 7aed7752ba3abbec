using System.Runtime.InteropServices;
using RespLru.Cli;
using RespLru.Tests.Support;

namespace RespLru.Tests.Cli;

public sealed class StopSignalsTests
{
    [Fact]
    public void A_closing_console_is_held_until_the_server_has_stopped()
    {
        var closing = new PosixSignalContext(PosixSignal.SIGHUP);
        Thread handler;
        using (var signals = new StopSignals())
        {
            handler = new Thread(() => signals.Stop(closing));
            handler.Start();

            Wait.Until(() => signals.Received.IsCompleted && handler.ThreadState == ThreadState.WaitSleepJoin);
        }

        Assert.True(handler.Join(Wait.Limit));
        Assert.True(closing.Cancel);
    }
}
