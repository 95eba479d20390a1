using System.IO.Hashing;

namespace Dak.Tests;

public class StorageTests
{
    private static readonly double[,] Stream = Planning.Simulate("cauchy_location", 60, 90, 30);

    [Theory]
    [InlineData(0)]
    [InlineData(127)]
    [InlineData(128)]
    [InlineData(1000)]
    public void TheLayoutIsAsDocumented(int columns)
    {
        using var monitor = new StreamMonitor(options: new() { Window = 16 });
        if (columns > 0)
        {
            monitor.Run(Make("continuous", 20, columns));
        }

        byte[] saved = monitor.ToBytes();
        Assert.Equal("DAKSTATE\u0001\0\0\0\u0001\0\0\0"u8.ToArray(), saved[..16]);
        Assert.Equal(8 * (15 + 16 * columns), BitConverter.ToInt64(saved, 16));
        Assert.Equal(Crc32.Hash(saved[..^4]), saved[^4..]);
    }

    [Fact]
    public void EveryTruncationAndEveryDamagedByteIsRefused()
    {
        using var monitor = new StreamMonitor(options: new() { Window = 13 });
        monitor.Run(Stream.Columns(0, 3));
        byte[] saved = monitor.ToBytes();
        for (int k = 0; k < saved.Length; k++)
        {
            Refused(Status.BadFormat, "truncated", () => StreamMonitor.FromBytes(saved.AsSpan(0, k)));
            Refused(Status.BadFormat, "saved", () =>
                StreamMonitor.FromBytes([.. saved[..k], (byte)(saved[k] ^ 16), .. saved[(k + 1)..]]));
        }

        Refused(Status.BadFormat, "format 2, newer", () => StreamMonitor.FromBytes([.. saved[..8], 2, .. saved[9..]]));
        Refused(Status.BadFormat, "of kind 'monitor', not 'calibration'", () => Calibration.FromBytes(saved));
    }

    [Fact]
    public void FilesAreReplacedWhole()
    {
        string folder = Directory.CreateTempSubdirectory().FullName, path = Path.Combine(folder, "state");
        using StreamMonitor monitor = MonitorTests.Create(Method.Whitened);
        monitor.Save(path);
        monitor.Run(Stream);
        monitor.Save(path);
        Assert.Equal(60, StreamMonitor.Load(path).Time);
        Assert.Equal([path], Directory.GetFiles(folder));
        Directory.Delete(folder, recursive: true);
        monitor.Dispose();
        Assert.Throws<ObjectDisposedException>(() => monitor.Time);
    }
}
