namespace Dak.Core;

/// <summary>
/// The scan of a run of rows (section 3): W(t) = 2 mean(D across t) - mean(D within each side). With A the
/// U-centred D, this equals -K(t,t) times the sum of A over the pairs before t, which is exact in integers.
/// </summary>
internal struct ScanCurve
{
    public const long NoLocation = -1;

    public int Rows;

    /// <summary>V: over all orders of the rows, W has covariance V K(N).</summary>
    public double Variance;

    /// <summary>The split with the largest z, and that with the largest W.</summary>
    public long Location, RawLocation;

    /// <summary>How the variance of a pair depends on its coverage. Set only when the gaps are uneven.</summary>
    public PairVariance PairVariance;

    private SplitVariance splitVariance;
    private Block<double> statistic, z;
    private Block<Int128> offsets, earlier;
    private PairSums sums;
    private int first;

    /// <summary>W at the splits 2 to N - 2.</summary>
    public readonly Span<double> Statistic => statistic.Slice(0, Rows - 3);

    /// <summary>z(t) = W(t) / sqrt(V K(t,t) g(t)), where g is the <see cref="GapRatio"/>.</summary>
    public readonly Span<double> Z => z.Slice(0, Rows - 3);

    public readonly bool IsFlat => Variance == 0;

    public readonly double MaxZ => IsFlat ? 0 : z[Location - 2];

    public readonly double MaxStatistic => IsFlat ? 0 : statistic[RawLocation - 2];

    public readonly bool AllowsForGaps => sums.GapsAreUneven && !IsFlat;

    public readonly bool IsOfBlocks => sums.AreBlocks;

    /// <summary>The variance of <see cref="NeighbourLikeness"/> over all orders of the rows. Its mean is 0.</summary>
    public readonly double NeighbourVariance => (Rows - 3) * Variance;

    /// <summary>The permutation-whitened scale, sqrt(d V).</summary>
    public readonly double Sigma => Math.Sqrt(sums.Columns * Variance);

    /// <summary>Turns <see cref="Centred"/> into A(i,j).</summary>
    public readonly double CentredScale => 1 / (sums.Divisor * ((long)(Rows - 1) * (Rows - 2)));

    public static bool TryCreate(ref Call call, ref Arena arena, int capacity, out ScanCurve curve)
    {
        curve = default;
        return call.Allocate(ref arena, capacity, out curve.statistic) && call.Allocate(ref arena, capacity, out curve.z)
            && call.Allocate(ref arena, capacity, out curve.offsets) && call.Allocate(ref arena, capacity, out curve.earlier)
            && SplitVariance.TryCreate(ref call, ref arena, capacity, out curve.splitVariance);
    }

    /// <summary>The curve of all rows, in scratch memory.</summary>
    public static bool TryCompute(ref Call call, in PairSums sums, out ScanCurve curve)
    {
        if (!TryCreate(ref call, ref call.Scratch, sums.Rows, out curve))
        {
            return false;
        }

        curve.Compute(sums, 0, sums.Rows);
        return true;
    }

    /// <summary>The index of the first maximum. Values within rounding of each other count as equal.</summary>
    public static int FirstMaximum(ReadOnlySpan<double> values)
    {
        int best = 0;
        for (int k = 1; k < values.Length; k++)
        {
            best = values[k] > values[best] + 2e-15 * Math.Abs(values[best]) ? k : best;
        }

        return best;
    }

    /// <summary>Scans <paramref name="count"/> rows from <paramref name="start"/>. Locations count from there.</summary>
    public void Compute(in PairSums pairs, int start, int count)
    {
        (sums, first, Rows) = (pairs, start, count);
        Centre();
        double squares = 0;
        for (int i = 1; i < count; i++)
        {
            ReadOnlySpan<long> row = Before(i);
            for (int j = 0; j < row.Length; j++)
            {
                double centred = Centre(row[j], i, j);
                squares += centred * centred;
            }
        }

        Variance = 2 * squares * CentredScale * CentredScale / ((double)count * (count - 3));
        if (AllowsForGaps)
        {
            PairVariance = PairVariance.Fit(this);
            splitVariance.Compute(sums, first, count, PairVariance);
        }

        Int128 within = 0, leading = 0;
        for (int t = 2; t <= count - 2; t++)
        {
            leading += offsets[t - 2];
            within += earlier[t - 1] * ((long)(count - 1) * (count - 2)) - offsets[t - 1] * (t - 1) - leading;
            statistic[t - 2] = 2 * ToDouble(-within) / NullCovariance.PairProduct(count, t) / sums.Divisor;
            z[t - 2] = IsFlat ? 0 : statistic[t - 2] / Math.Sqrt(Variance * NullCovariance.At(count, t, t) * GapRatio(t));
        }

        Location = IsFlat ? NoLocation : 2 + FirstMaximum(Z);
        RawLocation = IsFlat ? NoLocation : 2 + FirstMaximum(Statistic);
    }

    /// <summary>The factor by which uneven gaps change the null variance of W(t).</summary>
    public readonly double GapRatio(int t) => AllowsForGaps ? splitVariance[t] : 1;

    /// <summary>The split with the largest z, among those with <paramref name="margin"/> rows or more on each side.</summary>
    public readonly int BestSplit(int margin) => margin + FirstMaximum(Z[(margin - 2)..(Rows - margin - 1)]);

    /// <summary>Minus the sum of A(i, i+1).</summary>
    public readonly double NeighbourLikeness()
    {
        double likeness = 0;
        for (int i = 1; i < Rows; i++)
        {
            likeness -= Centred(i, i - 1) * CentredScale;
        }

        return likeness;
    }

    public readonly double Coverage(int i, int j) => sums.Coverage(first + i, first + j);

    /// <summary>A(i,j) / <see cref="CentredScale"/>, for j &lt; i. It is a whole number.</summary>
    public readonly double Centred(int i, int j) => Centre(sums[first + i, first + j], i, j);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ToDouble(Int128 value) => (long)value == value ? (long)value : (double)value;

    private readonly ReadOnlySpan<long> Before(int i) => sums.Before(first + i)[first..];

    // (N-1)(N-2) A(i,j) = (N-1)(N-2) D(i,j) - offset(i) - offset(j), with offset = (N-1) row sum - half the total.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly double Centre(long sum, int i, int j) =>
        ToDouble(Math.BigMul(sum, (long)(Rows - 1) * (Rows - 2)) - offsets[i] - offsets[j]);

    private readonly void Centre()
    {
        Span<Int128> rowSums = offsets.Slice(0, Rows);
        Int128 total = 0;
        for (int i = 0; i < rowSums.Length; i++)
        {
            ReadOnlySpan<long> row = Before(i);
            Int128 sum = 0;
            for (int j = 0; j < row.Length; j++)
            {
                sum += row[j];
                rowSums[j] += row[j];
            }

            earlier[i] = rowSums[i] = sum;
            total += sum;
        }

        foreach (ref Int128 rowSum in rowSums)
        {
            rowSum = rowSum * (Rows - 1) - total;
        }
    }
}
