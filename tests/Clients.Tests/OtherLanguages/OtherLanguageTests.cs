using System.Globalization;
using RespLru.Tests.Support;

namespace RespLru.Tests.Clients.OtherLanguages;

/// <summary>
/// Each script beside this file makes its own assertions, and leaves a key behind when all have passed.
/// </summary>
public sealed class OtherLanguageTests : ClientTest
{
    /// <summary>Debian's packages install for this interpreter, which need not be the first on the path.</summary>
    private const string DebianPython = "/usr/bin/python3";

    private static string Folder => Repository.PathOf("tests/Clients.Tests/OtherLanguages");

    [Fact]
    public void Redis_py_works()
    {
        string python = OperatingSystem.IsLinux() && File.Exists(DebianPython)
            ? DebianPython
            : ExternalProgram.Require("python3");
        ExternalProgram.SkipUnless(
            ChildProcess.Run(python, ["-c", "import redis"]).ExitCode == 0, "python3-redis is not installed.");

        ExpectSuccess(python, "redis_py_check.py");
    }

    [Fact]
    public void Ioredis_works()
    {
        ExternalProgram.SkipUnless(
            Directory.Exists(Path.Combine(Folder, "node_modules", "ioredis")), $"Run 'npm install' in {Folder}.");

        ExpectSuccess(ExternalProgram.Require("node"), "ioredis-check.mjs");
    }

    private void ExpectSuccess(string interpreter, string script)
    {
        ProgramResult result = ChildProcess.Run(
            interpreter, [Path.Combine(Folder, script), Server.Port.ToString(CultureInfo.InvariantCulture)]);

        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Equal("passed", Database.StringGet("outcome"));
    }
}
