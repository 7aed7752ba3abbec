using NUnit.Framework;
using Assert = NUnit.Framework.Assert;

namespace RespLru.Tests.Examples;

public sealed class VisitTests
{
    private RespLruServer _server = null!;

    [OneTimeSetUp]
    public async Task StartServer()
    {
        _server = await RespLruServer.StartAsync();
        _server.SaveBaseline();
    }

    [SetUp]
    public void ResetServer() => _server.ResetToBaseline();

    [OneTimeTearDown]
    public void StopServer() => _server.Dispose();

    [Test]
    public void The_first_visit_counts_one() => Assert.That(_server.Execute("INCR visits").Number, Is.EqualTo(1));
}

public sealed class NUnitExampleRunner
{
    [Fact]
    public async Task The_fixture_isolates_tests_when_called_in_the_order_that_NUnit_uses()
    {
        var tests = new VisitTests();
        await tests.StartServer();
        for (int run = 0; run < 2; run++)
        {
            tests.ResetServer();
            Xunit.Assert.Null(Record.Exception(tests.The_first_visit_counts_one));
        }

        tests.StopServer();
    }
}
