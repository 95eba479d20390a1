using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Views;

/// <summary>The ways of looking at a run. The last three only help to locate a change.</summary>
internal enum View
{
    Plain,
    Damped,
    Spread,
    Aligned,
    Column,
    Sparse,
    Highs,
    Lows,
}

/// <summary>Each view's log likelihood ratio for a change at each split.</summary>
internal struct ViewCurves
{
    // A view takes part in locating a change if its peak has this share of the highest.
    private const double StandingOut = 0.5;

    private Curves curves;

    // Log prior odds, by view. The curves of the columns have paid for their own freedom already.
    private static ReadOnlySpan<double> Priors => [0, -1, -1, -1, 0, 1, -2, -2];

    /// <summary>It takes the curve's memory. A view that is given twice keeps the higher evidence.</summary>
    public void Add(View view, Block<double> evidence)
    {
        Block<double> earlier = curves[(int)view];
        for (int t = 0; t < evidence.Length; t++)
        {
            evidence[t] += Priors[(int)view];
            evidence[t] = earlier.Length > 0 ? Math.Max(evidence[t], earlier[t]) : evidence[t];
        }

        curves[(int)view] = evidence;
    }

    public readonly double At(View view, int split) =>
        curves[(int)view].Length > 0 ? curves[(int)view][split] : double.NegativeInfinity;

    /// <summary>The mean curve of the views that stand out. Their sum would count the same evidence twice.</summary>
    /// <param name="mean">Zero on entry, and indexed from the first split.</param>
    public readonly void Combine(Splits splits, Span<double> mean)
    {
        double highest = double.NegativeInfinity;
        foreach (Block<double> curve in curves)
        {
            highest = Math.Max(highest, Peak(curve, splits));
        }

        int count = 0;
        foreach (Block<double> curve in curves)
        {
            if (Peak(curve, splits) >= StandingOut * Math.Max(0, highest))
            {
                Vectors.Add(mean, 1, curve.Slice(splits.First, splits.Count));
                count++;
            }
        }

        Vectors.Scale(mean, 1.0 / count);
    }

    private static double Peak(Block<double> curve, Splits splits) => curve.Length == 0
        ? double.NegativeInfinity
        : curve[splits.First + Order.FirstMaximum(curve.Slice(splits.First, splits.Count))];

    [InlineArray((int)View.Lows + 1)]
    private struct Curves
    {
        private Block<double> first;
    }
}
