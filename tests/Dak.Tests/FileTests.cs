using System.Runtime.Versioning;

namespace Dak.Tests;

[UnsupportedOSPlatform("windows")]
public sealed class FileTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    private readonly StreamMonitor monitor = MonitorTests.Create(Method.Whitened);

    private string State => Path.Combine(folder, "state");

    public void Dispose()
    {
        monitor.Dispose();
        Directory.Delete(folder, recursive: true);
    }

    [Fact]
    public void FilesAreReplacedWhole()
    {
        monitor.Save(State);
        monitor.Run(Planning.Simulate("cauchy_location", 60, 90, 30));
        monitor.Save(State);
        Assert.Equal(60, StreamMonitor.Load(State).Time);
        Assert.Equal([State], Directory.GetFiles(folder));
        monitor.Dispose();
        Assert.Throws<ObjectDisposedException>(() => monitor.Save(State));
    }

    [Theory]
    [InlineData(UnixFileMode.UserRead | UnixFileMode.UserWrite)]
    [InlineData(UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.GroupWrite)]
    public void ALinkIsFollowedAndTheModeIsKept(UnixFileMode mode)
    {
        File.WriteAllText(State, "old");
        File.SetUnixFileMode(State, mode);
        string link = File.CreateSymbolicLink(Path.Combine(folder, "link"), "state").FullName;
        monitor.Save(link);
        Assert.Equal("state", new FileInfo(link).LinkTarget);
        Assert.Equal(monitor.ToBytes(), File.ReadAllBytes(State));
        Assert.Equal(mode, File.GetUnixFileMode(State));
    }

    [Theory]
    [InlineData('n', 255)]
    [InlineData('変', 85)]
    public void TheLongestNameIsTaken(char character, int count)
    {
        string path = Path.Combine(folder, new string(character, count));
        monitor.Save(path);
        Assert.Equal(monitor.ToBytes(), StreamMonitor.Load(path).ToBytes());
        Assert.Equal([path], Directory.GetFiles(folder));
    }

    [Fact]
    public void FailuresAreTheExceptionsOfFiles()
    {
        Assert.Contains(State, Assert.Throws<FileNotFoundException>(() => Accumulator.Load(State)).Message,
            StringComparison.Ordinal);
        Assert.Throws<IOException>(() => monitor.Save(folder));
        Assert.Throws<ArgumentException>(() => monitor.Save(State + "\0 and more"));
        Assert.Empty(Directory.GetFileSystemEntries(folder));
        File.WriteAllText(State, "some other file, which is long enough to have a header");
        Refused(Status.BadFormat, "not a saved Dak", () => Calibration.Load(State));
    }

    [Fact]
    public void StateOfSeveralChunksComesBack() => AssertComesBack(columns: 100_000);

    [Fact]
    [Trait("Category", "Long")]
    public void StateOverTwoGibibytesComesBack()
    {
        using StreamMonitor copy = AssertComesBack(columns: 9_000_000);
        Assert.True(new FileInfo(State).Length > int.MaxValue);
        Refused(Status.LimitExceeded, "use Save", () => copy.ToBytes());
    }

    private StreamMonitor AssertComesBack(int columns)
    {
        double[,] x = Planning.Simulate("cauchy_location", 6, columns, 3);
        using var large = new StreamMonitor(options: new() { Window = 30 });
        for (int k = 0; k < 5; k++)
        {
            large.Run(x);
        }

        large.Save(State);
        StreamMonitor copy = StreamMonitor.Load(State);
        SameBits(large.Run(x).Statistic, copy.Run(x).Statistic);
        return copy;
    }
}
