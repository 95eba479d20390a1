using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Diagnostics;

/// <summary>The segments between estimated changes, cut further wherever another change stands out.</summary>
internal struct SteadyRuns
{
    // A split is taken as a change above this z, if it also explains more than the neighbours do.
    private const double ChangeBar = 3;
    private const int MaxDepth = 12;

    private readonly Block<Run> found;
    private double likeness, likenessVariance, pooledVariance, pooledWeight;

    /// <summary>In scratch memory.</summary>
    public SteadyRuns(Call call, in RunSums runs, ReadOnlySpan<long> changes)
    {
        found = call.Scratch.Take<Run>(runs.Rows);
        var curve = new ScanCurve(call.Scratch, runs.Rows);
        for (int k = 0; k <= changes.Length; k++)
        {
            Add(call, runs, ref curve, Run.Between(changes, k, runs.Rows), MaxDepth);
        }
    }

    public int Count { get; private set; }

    /// <summary>How alike neighbours are within the runs, in standard deviations over the orders of each run.</summary>
    public readonly double NeighbourScore => likenessVariance == 0 ? 0 : likeness / Math.Sqrt(likenessVariance);

    /// <summary>V, pooled over the runs.</summary>
    public readonly double Variance => pooledWeight == 0 ? 0 : pooledVariance / pooledWeight;

    public readonly Run this[int index] => found[index];

    private static NeighbourLikeness Scan(Call call, in RunSums runs, ref ScanCurve curve, Run run)
    {
        using ScratchScope scope = call.Scope();
        SummedRun summed = runs.Of(call, run);
        if (call.Failed)
        {
            return default;
        }

        curve.Compute(summed.Sums, summed.Run);
        return NeighbourLikeness.Of(curve.Pairs);
    }

    private void Add(Call call, in RunSums runs, ref ScanCurve curve, Run run, int depth)
    {
        if (!call.Continues((double)run.First / runs.Rows))
        {
            return;
        }

        if (run.Rows >= Limits.MinRows)
        {
            // Autocorrelation scores higher on the neighbours than on the scan, and a change does the opposite.
            NeighbourLikeness own = Scan(call, runs, ref curve, run);
            bool hasChange = curve.MaxZ > ChangeBar && curve.MaxZ * Math.Sqrt(own.Variance) > 0.9 * own.Value;
            if (hasChange && depth > 0)
            {
                int split = run.First + (int)curve.Location;
                Add(call, runs, ref curve, run with { End = split }, depth - 1);
                Add(call, runs, ref curve, run with { First = split }, depth - 1);
                return;
            }

            // Past the depth limit, a run that still has a change is left out of the scores.
            if (!hasChange)
            {
                likeness += own.Value;
                likenessVariance += own.Variance;
                pooledVariance += run.Rows * own.Variance;
                pooledWeight += run.Rows * (run.Rows - 3.0);
            }
        }

        found[Count] = run;
        Count++;
    }
}
