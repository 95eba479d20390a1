using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Diagnostics;

/// <summary>
/// Whether neighbouring rows are more alike than chance allows, changes aside. The checks cover each other: one within
/// steady runs, which is powerful; one on signs, which holds when strong autocorrelation would be cut into runs too
/// short to show it; and two for a drift that was taken for changes.
/// </summary>
internal static class Autocorrelation
{
    public const double SignBar = 3;

    private const double NeighbourBar = 3.3;
    private const double DriftBar = 2.6;

    // Beyond max_lag a little dependence is expected and harmless.
    private const double ResidualBar = 5;

    public static bool IsPresent(Call call, in RunSums runs, ReadOnlySpan<long> changes)
    {
        if (call.Failed)
        {
            return false;
        }

        if (SignScore.Of(runs.Whole, 1, changes) > SignBar)
        {
            return true;
        }

        using ScratchScope scope = call.Scope();
        var steady = new SteadyRuns(call, runs, changes);
        if (steady.NeighbourScore > NeighbourBar)
        {
            return true;
        }

        if (call.Failed || changes.IsEmpty)
        {
            return false;
        }

        // Distances between runs shrink as gaps grow, which would pass for a drift.
        if (!runs.AreSummedAfresh && DriftScore.Of(runs.Whole, steady) > DriftBar)
        {
            return true;
        }

        return SmoothTrend.BeatsSteps(call, runs.Whole, steady);
    }

    /// <summary>
    /// The columns' usual correlation between neighbouring rows, within the two sides of a split. Ranks of normal
    /// values with correlation rho are arccos((1 + rho) / 2) / pi apart on average, which is 1 / 3 at a rho of 0.
    /// </summary>
    public static double Typical(in PairSums sums, int split)
    {
        double neighbours = 0, others = 0, pairs = 0;
        for (int i = 1; i < sums.Rows; i++)
        {
            for (int j = i < split ? 0 : split; j < i; j++)
            {
                neighbours += j == i - 1 ? sums[i, j] : 0;
                others += sums[i, j];
                pairs++;
            }
        }

        double ratio = others > 0 ? neighbours / (sums.Rows - 2) / (others / pairs) : 1;
        return Math.Clamp(2 * PortableMath.CosPi(Math.Min(ratio, 1) / 3) - 1, 0, 1);
    }

    /// <summary>Whether rows more than a lag apart are still too alike.</summary>
    public static bool OutlastsLag(in PairSums sums, int lag, ReadOnlySpan<long> changes) =>
        SignScore.Of(sums, lag + 1, changes) > ResidualBar;
}
