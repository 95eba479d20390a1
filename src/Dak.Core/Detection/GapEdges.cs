using Dak.Core.Data;
using Dak.Core.Kernels;

namespace Dak.Core.Detection;

/// <summary>
/// In the pair sums a missing value stands at its column's mean. A column that has drifted away from its mean therefore
/// takes a step where a long gap begins or ends, though nothing changed.
/// </summary>
internal static class GapEdges
{
    private const int Side = 4, Slack = 2;

    /// <summary>
    /// Whether the columns that start or stop being missing here could make all of the step. On the lost sums, W is
    /// their share of the columns, and none of them can add more than 2/3 to the W of the data.
    /// </summary>
    public static bool Explain(in PairSums sums, PresentRows present, int location)
    {
        if (!sums.GapsAreUneven)
        {
            return false;
        }

        int split = present.Before(location);
        double switched = 0;
        for (int near = split - Slack; near <= split + Slack; near++)
        {
            switched = Math.Max(switched, LocalScan(sums.LostSums, present, near));
        }

        return switched > 0 && LocalScan(sums, present, split) <= switched;
    }

    // W between the few present rows on each side of a split.
    private static double LocalScan(in PairSums sums, PresentRows present, int split)
    {
        Run before = new(Math.Max(0, split - Side), split), after = new(split, Math.Min(present.Count, split + Side));
        return before.Rows < 2 || after.Rows < 2
            ? 0
            : 2 * Mean(sums, present, before, after) - Mean(sums, present, before, before)
                - Mean(sums, present, after, after);
    }

    private static double Mean(in PairSums sums, PresentRows present, Run first, Run second)
    {
        double total = 0;
        for (int i = first.First; i < first.End; i++)
        {
            for (int j = second.First; j < second.End; j++)
            {
                total += i == j ? 0 : sums[present[i], present[j]];
            }
        }

        return total / (first.Rows * (first == second ? second.Rows - 1 : second.Rows));
    }
}
