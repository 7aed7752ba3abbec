using RespLru.Tests.Support;

namespace RespLru.Tests.Api;

/// <summary>Canned replies, lost replies, and waiting for a command.</summary>
public sealed class InterceptionTests : ServerTest
{
    [Fact]
    public void A_canned_reply_takes_the_place_of_the_command()
    {
        object?[] list = ["é", 7, null, new byte[][] { [65] }];
        using Fault set = Server.Answer(CommandMatch.Named("SET"), "OK", times: 1);
        using Fault get = Server.Answer(CommandMatch.Named("MGET"), list);
        Client.Send("SET k v");
        Assert.Equal("+OK\r\n"u8, Client.ReadRaw(5));
        Client.Send("MGET k");
        byte[] expected = [.. "*4\r\n$2\r\né\r\n:7\r\n$-1\r\n*1\r\n$1\r\nA\r\n"u8];
        Assert.Equal(expected, Client.ReadRaw(expected.Length));
        Assert.Equal('_', Connect().UseResp3().Call("MGET k")[2].Kind);
        Assert.Empty(Server.Data.GetKeys());
        Assert.Throws<ArgumentException>(() => Server.Answer(CommandMatch.Key("k"), new object()));
    }

    [Fact]
    public void A_transaction_is_answered_as_a_whole()
    {
        using Fault fault = Server.Answer(CommandMatch.Named("INCR", "EXEC"), null);
        Client.Run("MULTI");
        Assert.Equal("QUEUED", Client.Call("INCR n").Text);
        Assert.True(Client.Call("EXEC").IsNull);
        Client.Expect("EXISTS n", "0");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1_000_000)]
    public void A_dropped_command_has_run_and_no_byte_of_its_reply_is_sent(int bytes)
    {
        Server.Execute("SET k", new byte[bytes]);
        using Fault fault = Server.DropBeforeReply(CommandMatch.Key("k"), times: 1);
        Client.SendRaw([.. RespClient.Encode("GETDEL", "k"), .. RespClient.Encode("SET", "next", "1")]);
        Client.ExpectClosed();
        Assert.Empty(Server.Data.GetKeys());
        Connect().Expect("INCR k", "1");
    }

    [Fact]
    public async Task A_wait_sees_commands_before_and_after_it_and_ends_with_the_recording_or_the_server()
    {
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        using CommandRecording recording = Server.Record();
        Task<ReceivedCommand> later = recording.WaitForAsync(CommandMatch.Key("b"), cancellation);
        Client.Run("SET a 1");
        Assert.Equal("SET a 1", (await recording.WaitForAsync(CommandMatch.Key("a"), cancellation)).ToString());
        Assert.False(later.IsCompleted);
        Client.Send("SET b 2");
        await later;
        Assert.Equal("2", Server.Data.GetString("b"));

        CommandMatch never = CommandMatch.Key("c");
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => recording.WaitForAsync(never, new(true)));
        Task unrecorded = recording.WaitForAsync(never, cancellation);
        recording.Dispose();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => unrecorded);
        Task unserved = Server.Record().WaitForAsync(never, cancellation);
        await Server.DisposeAsync();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => unserved);
    }
}
