using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Diagnostics;

/// <summary>
/// Whether the columns are too dependent for the HAC scale, which sees only nearby ones. The whitened scale sees all.
/// </summary>
internal static class DependentColumns
{
    private const double ScaleBar = 0.6;

    public static bool SpoilHac(double hacSigma, double whitenedSigma) => hacSigma < ScaleBar * whitenedSigma;

    /// <summary>The whitened scale of a whole sample grows with a change, so this is pooled over its sides.</summary>
    public static double WhitenedWithinSides(Call call, in PairSums sums, int split)
    {
        using ScratchScope scope = call.Scope();
        var pairs = new CentredDistances(call.Scratch, sums.Rows);
        if (call.Failed)
        {
            return 0;
        }

        double total = 0, weight = 0;
        foreach (Run side in (ReadOnlySpan<Run>)[new(0, split), new(split, sums.Rows)])
        {
            if (side.Rows >= Limits.MinRows)
            {
                pairs.Load(sums, side);
                total += side.Rows * (side.Rows - 3.0) * pairs.Variance;
                weight += side.Rows * (side.Rows - 3.0);
            }
        }

        return weight == 0 ? 0 : Math.Sqrt(sums.Columns * total / weight);
    }
}
