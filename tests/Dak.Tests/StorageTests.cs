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

        Refused(Status.BadFormat, "format 4, newer", () => StreamMonitor.FromBytes([.. saved[..8], 4, .. saved[9..]]));
        Refused(Status.BadFormat, "of kind 'monitor', not 'calibration'", () => Calibration.FromBytes(saved));
    }

    [Fact]
    public void OnlyStateWithGapsTakesFormatTwo()
    {
        var omit = new DakOptions { NanPolicy = NanPolicy.Omit, Window = 10, Arl = 30 };
        foreach ((string kind, int version) in new[] { ("continuous", 1), ("gaps", 2) })
        {
            double[,] x = Make(kind, 60, 50);
            using var sums = new Accumulator(omit);
            sums.Add(x);
            using Calibration calibration = Calibration.FromReference(x, omit);
            using StreamMonitor monitor = new(calibration),
                fromCopy = new(Calibration.FromBytes(calibration.ToBytes()));
            using StreamMonitor copy = StreamMonitor.FromBytes(monitor.ToBytes());

            Assert.Equal(
                [version, version, version], new[] { sums.ToBytes(), calibration.ToBytes(), monitor.ToBytes() }.Select(
                saved => (int)saved[8]));
            Assert.Equal(8 * (4 + version * 60 * 59 / 2), BitConverter.ToInt64(sums.ToBytes(), 16));
            Assert.Equal(8 * (8 + version), BitConverter.ToInt64(calibration.ToBytes(), 16));
            Assert.Equal(sums.ToBytes(), Accumulator.FromBytes(sums.ToBytes()).ToBytes());
            IReadOnlyList<double> path = monitor.Run(Stream.Columns(0, 50)).Statistic;
            SameBits(path, copy.Run(Stream.Columns(0, 50)).Statistic);
            SameBits(path, fromCopy.Run(Stream.Columns(0, 50)).Statistic);
        }
    }

    [Fact]
    public void FormatOneSumsWithGapsOpenWholeAndWarn()
    {
        byte[] saved = File.ReadAllBytes(Path.Combine(Root, "tests/fixtures/format_1/gaps.dak"));
        double[,] x = Build(12, 9, (i, k) => i > 5 && (i + k) % 3 == 0 ? double.NaN : (7 * i + 3 * k) * (i + k) % 13);
        var omit = new DakOptions { NanPolicy = NanPolicy.Omit };
        using Accumulator old = Accumulator.FromBytes(saved), merged = new(omit);
        Assert.Equal(saved, old.ToBytes());
        SameBits(ChangePoints.Scan(x, omit).Statistic, old.Scan().Statistic);

        merged.Add(x, omit);
        merged.Merge(old);
        foreach (Accumulator sums in new[] { old, merged, Accumulator.FromBytes(merged.ToBytes()) })
        {
            Assert.Equal(Warnings.UnevenGaps, WarningsOf(new(), options => sums.Scan(options)));
        }
    }
}
