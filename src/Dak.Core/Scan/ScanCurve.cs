using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Scan;

/// <summary>
/// The scan of a run of rows (section 3): W(t) = 2 mean(D across t) - mean(D within each side). With A the
/// U-centred D, this equals -K(t,t) times the sum of A over the pairs before t, which is exact in integers.
/// </summary>
internal struct ScanCurve(Allocator memory, int capacity)
{
    public const long NoLocation = -1;

    public CentredDistances Pairs = new(memory, capacity);

    private readonly Block<double> statistic = memory.Take<double>(capacity);
    private readonly Block<double> z = memory.Take<double>(capacity);
    private readonly SplitVariance splitVariance = new(memory, capacity);

    /// <summary>The split with the largest z.</summary>
    public long Location { get; private set; }

    /// <summary>The split with the largest W.</summary>
    public long RawLocation { get; private set; }

    /// <summary>How the variance of a pair depends on its coverage. Set only when the gaps are uneven.</summary>
    public PairVariance PairVariance { get; private set; }

    public readonly int Rows => Pairs.Rows;

    public readonly double Variance => Pairs.Variance;

    public readonly bool IsFlat => Variance == 0;

    public readonly bool AllowsForGaps => Pairs.Sums.GapsAreUneven && !IsFlat;

    /// <summary>W at the splits 2 to N - 2.</summary>
    public readonly ReadOnlySpan<double> Statistic => statistic.Slice(0, Rows - 3);

    /// <summary>z(t) = W(t) / sqrt(V K(t,t) g(t)), where g is the <see cref="GapRatio"/>.</summary>
    public readonly ReadOnlySpan<double> Z => z.Slice(0, Rows - 3);

    public readonly double MaxZ => IsFlat ? 0 : ZAt(Location);

    public readonly double MaxStatistic => IsFlat ? 0 : StatisticAt(RawLocation);

    /// <summary>
    /// E W(t) = Lambda(t) delta, with Lambda = 1 at the change, where W is the least-squares fit under K.
    /// </summary>
    public readonly double Delta => IsFlat ? 0 : StatisticAt(Location);

    /// <summary>The curve of all rows, in scratch memory.</summary>
    public static ScanCurve Of(Call call, in PairSums sums)
    {
        var curve = new ScanCurve(call.Scratch, sums.Rows);
        if (!call.Failed)
        {
            curve.Compute(sums, Run.All(sums.Rows));
        }

        return curve;
    }

    /// <summary>Scans a run of four rows or more. Splits count from its first row.</summary>
    public void Compute(in PairSums sums, Run run)
    {
        Pairs.Load(sums, run);
        if (AllowsForGaps)
        {
            PairVariance = PairVariance.Fit(Pairs, statistic.Span, z.Span);
            splitVariance.Compute(sums, run, PairVariance);
        }

        int n = run.Rows;
        Int128 within = 0;
        for (int t = 2; t <= n - 2; t++)
        {
            within += Pairs.SumWithEarlier(t - 1);
            double w = 2 * Arithmetic.ToDouble(-within) / NullCovariance.PairProduct(n, t) / sums.Divisor;
            statistic[t - 2] = w;
            z[t - 2] = IsFlat ? 0 : w / Math.Sqrt(Variance * NullCovariance.At(n, t, t) * GapRatio(t));
        }

        Location = IsFlat ? NoLocation : 2 + Order.FirstMaximum(Z);
        RawLocation = IsFlat ? NoLocation : 2 + Order.FirstMaximum(Statistic);
    }

    public readonly double StatisticAt(long t) => statistic[t - 2];

    public readonly double ZAt(long t) => z[t - 2];

    /// <summary>The factor by which uneven gaps change the null variance of W(t).</summary>
    public readonly double GapRatio(int t) => AllowsForGaps ? splitVariance[t] : 1;

    /// <summary>The one with the largest z.</summary>
    public readonly int Best(Splits splits) =>
        splits.First + Order.FirstMaximum(Z.Slice(splits.First - 2, splits.Count));
}
