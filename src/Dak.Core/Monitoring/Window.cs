namespace Dak.Core;

/// <summary>The last rows of a stream and their scan.</summary>
internal struct Window
{
    public SlidingRanks Rows;

    /// <summary>Valid once the window is full.</summary>
    public ScanCurve Curve;

    private PairSums sums;
    private SplitVariance coverages;
    private bool hasGaps;

    public readonly double SquaredCoverage => hasGaps ? sums.SquaredCoverage() : 1;

    public static bool TryCreate(ref Call call, ref Arena arena, in MonitorSettings settings, out Window window)
    {
        window = default;
        int rows = (int)settings.Window;
        return SlidingRanks.TryCreate(ref call, ref arena, rows, settings.Columns, settings.Ties, settings.NanPolicy, out window.Rows)
            && PairSums.TryCreate(ref call, ref arena, rows, settings.Columns, settings.NanPolicy, out window.sums)
            && SplitVariance.TryCreate(ref call, ref arena, rows, out window.coverages)
            && ScanCurve.TryCreate(ref call, ref arena, rows, out window.Curve);
    }

    /// <summary>Copies a row in as the next one, or refuses it. The window itself does not change.</summary>
    public readonly unsafe bool TryStage(ref Call call, in MatrixView x, long row, NanPolicy policy)
    {
        Block<double> incoming = Rows.Incoming;
        if (x.Type == ElementType.Float64 && x.ColumnStride == sizeof(double))
        {
            NativeMemory.Copy(x.At(row, 0), incoming.Data, (nuint)(x.Columns * sizeof(double)));
        }
        else if (!x.SliceRows(row, 1).CopyTo(incoming.Data, 0))
        {
            return call.Fail(Status.InvalidData,
                $"row {row + 1} has an integer beyond 2^53, which a monitor's float64 window cannot hold exactly; subtract an offset first");
        }

        // The buffer is padded with NaN to a whole vector, so the vector search always ends.
        long k = 0;
        while (policy == NanPolicy.Raise && k < x.Columns
            && Vector.EqualsAll(Vector.Load(incoming.Data + k), Vector.Load(incoming.Data + k)))
        {
            k += Vector<double>.Count;
        }

        for (; policy == NanPolicy.Raise && k < x.Columns; k++)
        {
            if (double.IsNaN(incoming[k]))
            {
                return DataChecks.RefuseMissing(ref call, row, k);
            }
        }

        return true;
    }

    /// <summary>Takes in the staged row, and scans if asked.</summary>
    public void Push(bool scan)
    {
        Rows.Push(scan ? sums : null);
        if (scan)
        {
            hasGaps = sums.HasGaps;
            sums.GapsAreUneven = hasGaps && GapPattern.IsUneven(sums, ref Curve, coverages);
            Curve.Compute(sums, 0, sums.Rows);
        }
    }

    /// <summary>What a monitor with these settings reports for the scanned window.</summary>
    public readonly double Statistic(in MonitorSettings settings)
    {
        if (settings.Method == Method.Permutation)
        {
            return Curve.MaxZ;
        }

        if (!hasGaps && settings.Coverage == 1)
        {
            return CalibratedStatistic.WithoutGaps(Curve, settings);
        }

        coverages.Compute(sums, 0, sums.Rows, PairVariance.OfDependentColumns);
        return CalibratedStatistic.WithGaps(Curve, coverages, settings);
    }
}
