using RespLru.Engine;
using RespLru.Tests.Support;

namespace RespLru.Tests.Engine;

public sealed class AdmissionTests : ServerTest
{
    [Fact]
    public void One_check_sees_sent_queued_and_scripted_commands_as_their_sender()
    {
        Client.Run("CLIENT SETNAME ada", "MULTI", "SET queued 1", "GET queued");

        Refuse(AdmissionStage.Permissions, context => $"NOPERM {context.Client.Sender.Name}");

        Client.Expect("EXEC", "[-NOPERM ada, nil]");
        Client.Expect("SET sent 1", "-NOPERM ada");
        Client.Expect("EVAL \"return redis.pcall('SET', 'scripted', 1)\" 0", "-NOPERM ada");
        Client.Expect("DBSIZE", "0");
    }

    [Fact]
    public void The_earliest_stage_answers_whatever_the_order_of_adding()
    {
        Refuse(AdmissionStage.Pause, _ => "LATE");
        Refuse(AdmissionStage.Slot, _ => "EARLY");

        Client.Expect("SET k v", "-EARLY");
        Client.ExpectError("SET k", "ERR wrong number of arguments");
    }

    [Fact]
    public void A_script_that_calls_exec_is_told_that_it_may_not() => Client.Expect(
        "EVAL \"return redis.pcall('EXEC')\" 0", "-ERR This Redis command is not allowed from script");

    private void Refuse(AdmissionStage stage, Func<CommandContext, string> error) =>
        Server.Thread.Invoke(parts => parts.Admission.Enable(new AdmissionCheck(
            stage, CallKinds.All, context => context.Command.Name == "set" ? error(context) : null)));
}
