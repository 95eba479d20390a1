namespace Dak.Core;

/// <summary>The segments between estimated changes, cut further wherever another change stands out.</summary>
internal struct SteadyRuns
{
    // A split is taken as a change above this z, if it also explains more than the neighbours do.
    private const double ChangeBar = 3;
    private const int MaxDepth = 12;

    private Block<int> ends;
    private double likeness, likenessVariance, pooledVariance, pooledWeight;

    public int Count { get; private set; }

    /// <summary>How alike neighbours are within the runs, in standard deviations over the orders of each run.</summary>
    public readonly double NeighbourScore => likenessVariance == 0 ? 0 : likeness / Math.Sqrt(likenessVariance);

    /// <summary>V, pooled over the runs.</summary>
    public readonly double Variance => pooledWeight == 0 ? 0 : pooledVariance / pooledWeight;

    public static bool TryFind(ref Call call, in Runs runs, ReadOnlySpan<long> changes, out SteadyRuns steady)
    {
        steady = default;
        int rows = runs.Whole.Rows;
        if (!call.Rent(rows, out steady.ends) || !ScanCurve.TryCreate(ref call, ref call.Scratch, rows, out ScanCurve curve))
        {
            return false;
        }

        for (int k = 0; k <= changes.Length; k++)
        {
            int first = k == 0 ? 0 : (int)changes[k - 1];
            int end = k == changes.Length ? rows : (int)changes[k];
            if (!steady.TryAdd(ref call, runs, ref curve, first, end, MaxDepth))
            {
                return false;
            }
        }

        return true;
    }

    public readonly int First(int run) => run == 0 ? 0 : ends[run - 1];

    public readonly int End(int run) => ends[run];

    private bool TryAdd(ref Call call, in Runs runs, ref ScanCurve curve, int first, int end, int depth)
    {
        int rows = end - first;
        if (rows >= Limits.MinRows)
        {
            nint mark = call.Scratch.Mark;
            if (!runs.TryGet(ref call, first, rows, out Run run))
            {
                return false;
            }

            curve.Compute(run.Sums, run.First, run.Rows);
            double own = curve.NeighbourLikeness();
            call.Scratch.Release(mark);

            // Autocorrelation scores higher on the neighbours than on the scan, and a change does the opposite.
            bool hasChange = curve.MaxZ > ChangeBar && curve.MaxZ * Math.Sqrt(curve.NeighbourVariance) > 0.9 * own;
            if (hasChange && depth > 0)
            {
                int split = first + (int)curve.Location;
                return call.Proceed((double)first / runs.Whole.Rows)
                    && TryAdd(ref call, runs, ref curve, first, split, depth - 1)
                    && TryAdd(ref call, runs, ref curve, split, end, depth - 1);
            }

            // Past the depth limit, a run that still has a change is left out of the scores.
            if (!hasChange)
            {
                likeness += own;
                likenessVariance += curve.NeighbourVariance;
                pooledVariance += rows * curve.NeighbourVariance;
                pooledWeight += rows * (rows - 3.0);
            }
        }

        ends[Count++] = end;
        return true;
    }
}
