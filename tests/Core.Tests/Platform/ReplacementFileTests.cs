using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;
using RespLru.Platform;

namespace RespLru.Core.Tests.Platform;

public sealed class ReplacementFileTests : IDisposable
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("resplru-");
    private readonly string _path;

    public ReplacementFileTests()
    {
        _path = Path.Combine(_folder.FullName, "file");
        File.WriteAllText(_path, "old");
    }

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void The_old_contents_stay_until_the_commit_and_appending_goes_on_after_it()
    {
        using (var file = new ReplacementFile(_path))
        {
            file.Stream.Write("new"u8);
            Assert.Equal("old", File.ReadAllText(_path));
            file.Commit();
            file.Stream.Write("er"u8);
        }

        ExpectOnly("newer");
    }

    [Fact]
    public void Without_a_commit_nothing_is_left()
    {
        using (var file = new ReplacementFile(_path))
        {
            file.Stream.Write("new"u8);
        }

        ExpectOnly("old");
    }

    [Fact]
    public void What_a_killed_writer_left_is_deleted_but_not_what_a_live_one_is_writing()
    {
        File.WriteAllText(_path + ".123.partial", "killed");
        using (var live = new ReplacementFile(_path))
        {
            live.Stream.Write("live"u8);
            Replace();
            live.Commit();
        }

        ExpectOnly("live");
    }

    [Fact]
    public void A_reader_that_lets_go_soon_does_not_fail_the_commit()
    {
        using (FileStream reader = File.OpenRead(_path))
        using (var file = new ReplacementFile(_path))
        {
            file.Stream.Write("new"u8);
            file.Commit(pause: _ => reader.Dispose());
        }

        ExpectOnly("new");
    }

    [Fact]
    public void A_file_that_stays_in_use_fails_after_about_a_second_and_any_other_error_at_once()
    {
        int waited = 0;
        Assert.Throws<IOException>(() => ReplacementFile.RetryWhileInUse(
            () => throw new IOException("in use", unchecked((int)0x80070020)), pause => waited += pause));
        Assert.Equal(1023, waited);

        Assert.Throws<IOException>(() => ReplacementFile.RetryWhileInUse(
            () => throw new IOException("disk full"), _ => Assert.Fail("It waited.")));
    }

    [Theory]
    [InlineData(OwnerOnly)]
    [InlineData(OwnerOnly | UnixFileMode.GroupRead | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite)]
    [UnsupportedOSPlatform("windows")]
    public void The_mode_is_kept_whatever_the_umask(UnixFileMode mode)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no file modes.");
        File.SetUnixFileMode(_path, mode);
        Replace();
        Assert.Equal(mode, File.GetUnixFileMode(_path));
    }

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public void A_new_secret_is_its_owners_alone()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no file modes.");
        File.Delete(_path);
        Replace(isSecret: true);
        Assert.Equal(OwnerOnly, File.GetUnixFileMode(_path));
    }

    [Fact]
    [SupportedOSPlatform("windows")]
    public void The_access_list_is_kept()
    {
        Assert.SkipUnless(OperatingSystem.IsWindows(), "Only Windows has access lists.");
        string inherited = AccessList();
        var ownerOnly = new FileSecurity();
        ownerOnly.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        ownerOnly.AddAccessRule(
            new(WindowsIdentity.GetCurrent().User!, FileSystemRights.FullControl, AccessControlType.Allow));
        new FileInfo(_path).SetAccessControl(ownerOnly);
        string restricted = AccessList();
        Assert.SkipWhen(inherited == restricted, "This file system did not store the list, as wine's does not.");

        Replace();

        Assert.Equal(restricted, AccessList());

        string AccessList() =>
            new FileInfo(_path).GetAccessControl().GetSecurityDescriptorSddlForm(AccessControlSections.Access);
    }

    private void Replace(bool isSecret = false)
    {
        using var file = new ReplacementFile(_path, isSecret);
        file.Commit();
    }

    private void ExpectOnly(string contents)
    {
        Assert.Equal([_path], Directory.GetFiles(_folder.FullName));
        Assert.Equal(contents, File.ReadAllText(_path));
    }
}
