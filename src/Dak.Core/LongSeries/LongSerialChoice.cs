using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Diagnostics;
using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>Whether the rows of a long series can be taken as independent.</summary>
internal static class LongSerialChoice
{
    // Of the signs of SignScore: the mean that AR(1) 0.4 gives, and standard deviations.
    private const double PlainMean = 0.15, SignBar = 5;
    private const int SampledRows = 4096, SampledColumns = 32;

    // In standard deviations, of the slopes within the segments. One missed step must not pass for a trend throughout.
    private const double SlopeBar = 2.3, SteepestSlope = 3;

    // A step that was cut from drift has less evidence, or its segments would have been cut again.
    private const double BeyondDrift = 300;

    // With more changes than this, drift shows within their segments. And a segment of few blocks is no drift.
    private const int MostTrendSteps = 16, LeastBlocks = 4;

    /// <summary>So plainly that no search for changes need come first. Each column gives its own signs.</summary>
    public static bool ArePlainlyDependent(in MatrixView x)
    {
        double total = 0, count = 0, columns = 0;
        for (long column = 0; column < x.Columns; column += 1 + x.Columns / SampledColumns, columns++)
        {
            for (long row = 0; row + 3 < x.Rows; row += 1 + x.Rows / SampledRows)
            {
                double a = x.Value(row, column), b = x.Value(row + 1, column);
                double c = x.Value(row + 2, column), e = x.Value(row + 3, column);
                double far = Math.Abs(a - c) + Math.Abs(b - e), near = Math.Abs(a - b) + Math.Abs(c - e);
                int sign = far > near * (1 + 1e-9) ? 1 : near > far * (1 + 1e-9) ? -1 : 0;
                total += sign;
                count += sign * sign;
            }
        }

        // The columns may all be copies of one.
        return total > PlainMean * count && SignScore.Standardize(total, count * columns) > SignBar;
    }

    /// <summary>Within the segments: in the columns together, or in a series that led to a change.</summary>
    public static bool AreDependent(Call call, in Features features, in LongChanges changes)
    {
        using ScratchScope scope = call.Scope();
        var ratios = new VarianceRatios(call.Scratch, features);
        Block<bool> isChecked = call.Scratch.Take<bool>(Features.Aspects.Length * (MostOf(features) + 1L));
        bool areDependent = !call.Failed && ratios.AreUneven(call, Aspect.Level, changes.Locations);
        for (int change = 0; change < changes.Count && !areDependent && !call.Failed; change++)
        {
            Feature leader = changes[change].Leader;
            long all = (long)leader.Aspect * (MostOf(features) + 1L), own = all + 1 + leader.Index;
            areDependent = (!isChecked[own] && ratios.AreUneven(call, leader, changes.Locations))
                || (!isChecked[all] && leader.Aspect != Aspect.Level
                    && ratios.AreUneven(call, leader.Aspect, changes.Locations));
            isChecked[all] = isChecked[own] = true;
        }

        return areDependent;
    }

    /// <summary>Whether drift can take the place of some changes. The series must be ranked as a whole.</summary>
    public static bool AreDrifting(Call call, in Features features, in LongChanges changes)
    {
        // Neighbours share a segment.
        double slopes = 0;
        for (int change = 0; change < changes.Count; change++)
        {
            slopes += Math.Min(changes[change].Slope, SteepestSlope);
        }

        bool areDrifting = changes.Count > 0 && slopes > SlopeBar * Math.Sqrt(2 * changes.Count - 1);
        for (int change = 0; change < changes.Count && changes.Count <= MostTrendSteps && !areDrifting; change++)
        {
            areDrifting = GiveWay(call, features, changes, change);
        }

        return areDrifting;
    }

    private static int MostOf(in Features features) =>
        Math.Max(features.Count(Aspect.Products), Math.Max(features.Count(Aspect.Level), features.Count(Aspect.Shape)));

    // The changes that were seen in the same series are asked together, at the first of them.
    private static bool GiveWay(Call call, in Features features, in LongChanges changes, int change)
    {
        using ScratchScope scope = call.Scope();
        Span<long> same = stackalloc long[changes.Count], others = stackalloc long[changes.Count];
        LedFinding like = changes[change];
        int sameCount = 0, otherCount = 0;
        for (int k = 0; k < changes.Count; k++)
        {
            int shorter = Math.Min(
                Run.Between(changes.Locations, k, features.Rows).Rows,
                Run.Between(changes.Locations, k + 1, features.Rows).Rows);
            LedFinding own = changes[k];
            bool isLike = like.IsAlone ? own.Leader == like.Leader : own.Leader.Aspect == like.Leader.Aspect;
            if (isLike && own.Finding.Evidence < BeyondDrift && shorter >= LeastBlocks * features.Rows / Blocks.Count)
            {
                same[sameCount++] = changes.Locations[k];
            }
            else
            {
                others[otherCount++] = changes.Locations[k];
            }
        }

        if (call.Failed || sameCount == 0 || same[0] != changes.Locations[change])
        {
            return false;
        }

        var subject = new Subject(features, like.Leader.Aspect, like.IsAlone ? like.Leader.Index : null);
        var window = new BlockWindow(call, subject, new Blocks(Run.All(features.Rows)), changes.Locations);
        Block<long> steps = window.InBlocks(call, same[..sameCount]);
        Block<long> known = window.InBlocks(call, others[..otherCount]);
        return !call.Failed && window.Sums.Columns > 0
            && StepsOrDrift.DriftFitsBetter(call, window.Sums, window.Present, steps, known, StepsOrDrift.MostDoubt);
    }
}
