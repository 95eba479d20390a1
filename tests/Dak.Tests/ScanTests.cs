using System.Numerics;
using System.Runtime.Intrinsics.X86;
using System.Text.Json;
using Dak.Core.Kernels;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Tests;

public class ScanTests
{
    // The fitted distances of missing values are rounded to 1/8192 of a rank.
    private static double Tolerance(string kind, int rows) =>
        For(kind).NanPolicy == NanPolicy.Omit ? 4.0 / 8192 / rows : 1e-12;

    public static TheoryData<string, Ties> KindsAndTies => TheoryDataOf();

    [Fact]
    [Trait("Category", "Kernel")]
    public void VectorsHaveTheWidthAskedFor()
    {
        int asked = int.Parse(Environment.GetEnvironmentVariable("DOTNET_MaxVectorTBitWidth") ?? "256", null);
        int available = Avx512BW.IsSupported ? 512 : Avx2.IsSupported ? 256
            : 128;
        Assert.Equal(Math.Min(asked, available), 8 * Vector<byte>.Count);
    }

    [Fact]
    [Trait("Category", "Kernel")]
    public void CheckValuesAreReproduced()
    {
        JsonElement all = JsonDocument.Parse(File.ReadAllText(Path.Combine(Root, "tests/fixtures/check_values.json")))
            .RootElement;
        Assert.All(all.GetProperty("critical_values").EnumerateArray(), item => Assert.Equal(
            item.GetProperty("value").GetDouble(),
            ChangePoints.CriticalValue(item.GetProperty("n").GetInt32(), item.GetProperty("alpha").GetDouble()), 1e-5));
        Assert.All(
            all.GetProperty("cases").EnumerateArray().SelectMany(item => TieRules.Select(ties => (item, ties))), pair =>
        {
            double[][] rows = pair.item.GetProperty("x").Deserialize<double[][]>()!;
            double[,] x = Build(rows.Length, rows[0].Length, (i, k) => rows[i][k]);
            JsonElement expected = pair.item.GetProperty(pair.ties == Ties.Strict ? "strict" : "midrank");
            var options = new DakOptions { Ties = pair.ties, Method = Method.Hac };
            ScanResult scan = ChangePoints.Scan(x, options);
            Close(expected.GetProperty("statistic").Deserialize<double[]>()!, scan.Statistic);
            Close(expected.GetProperty("z").Deserialize<double[]>()!, scan.Z);
            Assert.Equal(expected.GetProperty("location").Deserialize<long?>(), scan.Location);
            Assert.Equal(expected.GetProperty("raw_location").Deserialize<long?>(), scan.RawLocation);
            Assert.Equal(expected.GetProperty("sigma_whitened").GetDouble(), scan.Sigma, 1e-12);
            if (expected.GetProperty("sigma_hac").GetDouble() == 0 && scan.Sigma > 0)
            {
                Refused(Status.Degenerate, "HAC scale is zero", () => ChangePoints.Test(x, options));
                return;
            }

            TestResult test = ChangePoints.Test(x, options);
            Assert.Equal(expected.GetProperty("sigma_hac").GetDouble(), test.Sigma, 1e-12);
            Assert.Equal(expected.GetProperty("bandwidth").GetInt64(), test.Bandwidth);
        });
    }

    [Theory]
    [Trait("Category", "Kernel")]
    [MemberData(nameof(KindsAndTies))]
    public void MatchesThePaperAroundEveryVectorAndTileBoundary(string kind, Ties ties)
    {
        foreach (int columns in Enumerable.Range(1, 70).Concat([127, 128, 129, 2047, 2048, 2049, 4097]))
        {
            MatchesThePaper(kind, ties, 4 + columns % 9, columns);
        }

        foreach ((int rows, int columns) in new[] { (24, 1025), (25, 1023), (25, 1024), (25, 1025), (32, 1025),
            (33, 1025), (40, 70) })
        {
            MatchesThePaper(kind, ties, rows, columns);
        }
    }

    [Theory]
    [Trait("Category", "Kernel")]
    [MemberData(nameof(KindsAndTies))]
    public void MatchesThePaperAroundEveryRankWidthAndRankerBoundary(string kind, Ties ties)
    {
        foreach ((int rows, int columns) in new[] { (80, 9), (81, 70), (127, 5), (128, 17), (129, 33), (255, 2),
            (256, 2), (257, 3), (512, 2), (513, 2) })
        {
            MatchesThePaper(kind, ties, rows, columns);
        }
    }

    [Theory]
    [Trait("Category", "Kernel")]
    [MemberData(nameof(KindsAndTies))]
    public void HacScaleAndContributionsMatchThePaper(string kind, Ties ties)
    {
        foreach ((int rows, int columns, int lags) in new[] { (6, 5, 4), (7, 64, 0), (11, 65, 3), (12, 200, 70),
            (5, 8193, 20),
            (6, 16500, 2), (130, 18, 2) })
        {
            double[,] x = Make(kind, rows, columns);
            TestResult test = ChangePoints.Test(x, For(kind, ties) with { Method = Method.Hac, Bandwidth = lags });
            Assert.Equal(Paper.HacSigma(x, ties, lags), test.Sigma, Tolerance(kind, rows));
            ContributionsResult parts = ChangePoints.Contributions(x, 3, For(kind, ties));
            Close(Enumerable.Range(0, columns).Select(k => Paper.W(Paper.Kernel(x, k, ties), 3)), parts.Values,
                Tolerance(kind, rows));
            Assert.Equal(test.Scan.Statistic[1], parts.Values.Average(), 1e-12);
            Close(Enumerable.Range(0, columns).Select(k => Dominance(x, k, 3)), parts.Shift);
            Assert.Equal(parts.Shift.Select(shift => (long)Math.Sign(shift)), parts.Direction);
        }
    }

    [Theory]
    [Trait("Category", "Kernel")]
    [MemberData(nameof(KindsAndTies))]
    public void BitsDoNotDependOnLayoutThreadsOrBlocks(string kind, Ties ties)
    {
        foreach ((int rows, int columns) in new[] { (41, 30001), (129, 1100), (600, 515) })
        {
            double[,] x = Make(kind, rows, columns);
            DakOptions options = For(kind, ties) with { Method = Method.Hac, Threads = 1 };
            TestResult expected = ChangePoints.Test(x, options);
            TestResult other = ChangePoints.Test(
                Observations.From<double>(
                    Build(columns, rows, (k, i) => x[i, k]).Flat(), rows, columns, columnMajor: true),
                options with { Threads = 4 });
            SameBits(
                [expected.Sigma, expected.PValue, .. expected.Scan.Z], [other.Sigma, other.PValue, .. other.Scan.Z]);

            using Accumulator left = new(options), right = new(options);
            right.Add(x.Columns(100, columns - 100));
            left.Add(x.Columns(1, 99));
            left.Add(x.Columns(0, 1));
            using Accumulator travelled = Accumulator.FromBytes(right.ToBytes());
            left.Merge(travelled);
            SameBits(expected.Scan.Z, left.Scan().Z);
        }
    }

    [Theory]
    [Trait("Category", "Kernel")]
    [InlineData(30)]
    [InlineData(600)]
    public void EveryElementTypeGivesTheSameBits(int rows)
    {
        var random = new Random(2);
        double[,] x = Build(rows, 70, (_, _) => random.Next(100));
        IReadOnlyList<double> expected = ChangePoints.Scan(x).Z;
        void Check<T>(Func<double, T> convert) where T : unmanaged =>
            SameBits(expected, ChangePoints.Scan(Observations.From<T>([.. x.Flat().Select(convert)], rows, 70)).Z);

        Check(value => (float)value);
        Check(value => (sbyte)(value - 50));
        Check(value => (byte)(value + 100));
        Check(value => (short)(value * 600 - 30000));
        Check(value => (ushort)(value * 600));
        Check(value => int.MinValue + (int)value);
        Check(value => int.MaxValue - 50u + (uint)value);
        Check(value => long.MinValue + (long)value);
        Check(value => long.MaxValue - 99 + (long)value);
        Check(value => ulong.MaxValue - 99 + (ulong)value);
    }

    [Fact]
    [Trait("Category", "Kernel")]
    public void IncreasingMapsChangeNothingAndReversalMirrors()
    {
        for (int seed = 0; seed < 50; seed++)
        {
            int n = 4 + seed;
            double[,] x = Make("decimals", n, 37, seed);
            ScanResult scan = ChangePoints.Scan(x);
            SameBits(scan.Z,
                ChangePoints.Scan(
                    Build(n, 37, (i, k) => k % 2 == 0 ? Math.Exp(k * x[i, k] + x[i, k]) : 1e9 + Math.Atan(x[i, k]))).Z);
            SameBits(scan.Statistic.Reverse(), ChangePoints.Scan(Build(n, 37, (i, k) => x[n - 1 - i, k])).Statistic);
        }
    }

    [Theory]
    [MemberData(nameof(KindsAndTies))]
    public void CovarianceOverAllOrdersOfSevenRowsIsVK(string kind, Ties ties)
    {
        double[,] x = Make(kind, 7, 6), k = Planning.NullCovariance(7);
        IReadOnlyList<double>[] curves =
            [.. Orders(7).Select(order => ChangePoints.Scan(x.Reorder(order), For(kind, ties)).Statistic)];
        double v = Math.Pow(ChangePoints.Scan(x, For(kind, ties)).Sigma, 2) / 6;
        Close(new double[4], Enumerable.Range(0, 4).Select(s => curves.Average(curve => curve[s])));
        Close(Build(4, 4, (s, t) => v * k[s, t]).Flat(),
            Build(4, 4, (s, t) => curves.Average(curve => curve[s] * curve[t])).Flat());
        Close(Build(4, 4, (s, t) => Paper.K(7, Math.Min(s, t) + 2, Math.Max(s, t) + 2)).Flat(), k.Flat());
    }

    [Fact]
    public void TheSmallestOfEqualMaximaWins()
    {
        ScanResult scan = ChangePoints.Scan(Build(9, 3, (i, _) => i is >= 3 and < 6 ? 1 : 0));
        Assert.Equal(scan.Z.Max(), scan.Z[(int)(9 - scan.Location!) - 2]);
        Assert.Equal(3, scan.Location);
    }

    [Theory]
    [InlineData(Method.Permutation)]
    [InlineData(Method.Hac)]
    [InlineData(Method.Whitened)]
    public void ConstantDataHasNothingToFind(Method method)
    {
        TestResult test = ChangePoints.Test(new double[12, 5], new() { Method = method });
        Assert.Equal((1, false, null, null), (test.PValue, test.Reject, test.Location, test.Scan.RawLocation));
        Assert.Equal(new double[9], test.Scan.Z);
        Assert.Empty(ChangePoints.Segment(new double[12, 5], new() { NChanges = 2 }).Locations);
        Assert.Equal(new double[5], ChangePoints.Contributions(new double[12, 5]).Values);
    }

    [Fact]
    [Trait("Category", "Kernel")]
    public void WhollyMissingColumnsDoNoHarm()
    {
        double[,] x = Make("continuous", 20, 30);
        Close(ChangePoints.Scan(x).Z,
            ChangePoints.Scan(Build(20, 60, (i, k) => k % 2 == 0 ? x[i, k / 2] : double.NaN), For("gaps")).Z);
    }

    [Fact]
    public void SumsAtTheLimitsDoNotOverflow()
    {
        // One increasing column has the largest distances. Its sums are scaled up to the most columns allowed.
        using var one = new Accumulator();
        one.Add(Build(Limits.Rows, 1, (i, _) => i));
        ScanResult expected = one.Scan();
        Replicate(one);
        Assert.Equal(Limits.Columns, one.Columns);
        Close(expected.Statistic, one.Scan().Statistic);
        Close(expected.Z, one.Scan().Z, 1e-5);
        Assert.Equal(Limits.Rows / 2, expected.Location);
        Refused(Status.LimitExceeded, "the limit is 100000000000", () => one.Add(new double[Limits.Rows, 1]));
    }

    private static unsafe void Replicate(Accumulator accumulator)
    {
        using StoredObject.Hold held = accumulator.Keep();
        ref PairSums sums = ref ((Accumulation*)held.Address)->Sums;
        sums.Columns = Limits.Columns;
        foreach (ref long sum in sums.Entries.Span)
        {
            sum = checked(sum * Limits.Columns);
        }
    }

    private static double Dominance(double[,] x, int k, int split) =>
        (from i in Enumerable.Range(0, split)
         from j in Enumerable.Range(split, x.GetLength(0) - split)
         where !double.IsNaN(x[i, k]) && !double.IsNaN(x[j, k])
         select x[j, k] > x[i, k] ? 1.0 : x[j, k] < x[i, k] ? -1 : 0).DefaultIfEmpty().Average();

    private static void MatchesThePaper(string kind, Ties ties, int rows, int columns)
    {
        double[,] x = Make(kind, rows, columns, seed: rows + columns), kernel = Paper.MeanKernel(x, ties);
        ScanResult scan = ChangePoints.Scan(x, For(kind, ties));
        Close(Paper.Curve(kernel), scan.Statistic, Tolerance(kind, rows));
        Assert.Equal(Math.Sqrt(Paper.V(kernel)), scan.Sigma / Math.Sqrt(columns), Tolerance(kind, rows));
    }

    private static TheoryData<string, Ties> TheoryDataOf()
    {
        var data = new TheoryData<string, Ties>();
        foreach ((string kind, Ties ties) in Kinds.SelectMany(kind => TieRules.Select(ties => (kind, ties))))
        {
            data.Add(kind, ties);
        }

        return data;
    }
}
