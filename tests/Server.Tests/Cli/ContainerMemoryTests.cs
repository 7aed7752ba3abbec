using RespLru.Cli;

namespace RespLru.Tests.Cli;

public sealed class ContainerMemoryTests : IDisposable
{
    private readonly DirectoryInfo _root = Directory.CreateTempSubdirectory();

    public void Dispose() => _root.Delete(recursive: true);

    [Theory]
    [InlineData("0::/", "memory.max", "268435456", 268435456L)]
    [InlineData("0::/", "memory.max", "max", null)]
    [InlineData("0::/system.slice/resplru.service", "system.slice/memory.max", "1000", 1000L)]
    [InlineData("5:cpu:/docker/1\n4:memory:/docker/1", "memory/memory.limit_in_bytes", "2000", 2000L)]
    [InlineData("4:memory:/", "memory/memory.limit_in_bytes", "9223372036854771712", null)]
    [InlineData("", "memory.max", "1000", null)]
    public void The_limit_is_read_from_either_version_of_control_groups(
        string groups, string file, string contents, long? expected)
    {
        Write("proc/self/cgroup", groups);
        Write("sys/fs/cgroup/" + file, contents);
        Assert.Equal(expected, ContainerMemory.Limit(_root.FullName));
    }

    [Theory]
    [InlineData(256, 189)]
    [InlineData(512, 421)]
    [InlineData(32, 0)]
    public void Room_is_left_for_the_rest_of_the_process(long limitMegabytes, long dataMegabytes) =>
        Assert.Equal(dataMegabytes, ContainerMemory.RoomForData(limitMegabytes << 20) >> 20);

    private void Write(string path, string text)
    {
        var file = new FileInfo(Path.Join(_root.FullName, path));
        file.Directory!.Create();
        File.WriteAllText(file.FullName, text + "\n");
    }
}
