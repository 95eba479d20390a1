using static Dak.Core.Numerics.Order;

namespace Dak.Core.LongSeries;

/// <summary>A column that is nearly all drift keeps its values. Ranks would hide a jump to new ground.</summary>
internal static class SmoothValues
{
    // Ranks that move less than this from row to row are smooth.
    private const double Smooth = 0.04;

    // In median moves: 2.7 standard deviations of a normal move.
    private const double Reach = 4;

    // Floats must hold the squares of a block's sum.
    private const double Furthest = 1e7;

    public static bool IsSmooth(ReadOnlySpan<double> ranks)
    {
        double moved = 0, moves = 0;
        for (int row = 1; row < ranks.Length; row++)
        {
            moved += Math.Abs(ranks[row] - ranks[row - 1]);
            moves += ranks[row] == ranks[row - 1] ? 0 : 1;
        }

        return 2 * moves > ranks.Length && moved < Smooth * moves;
    }

    /// <summary>
    /// Each value is drawn towards the median of three medians of three around it, which keeps steps and slopes and
    /// tames spikes. They are measured from the middle one, in reaches.
    /// </summary>
    /// <param name="y">Nine values or more.</param>
    public static void Write(ReadOnlySpan<double> y, double medianMove, Span<double> levels)
    {
        // Noise about a curve bears a wider median, which leaves far fewer spikes.
        bool isWide = !Shocks.Remembers(y);
        double reach = Reach * medianMove, origin = UsualAt(y, y.Length / 2);
        for (int k = 0; k < y.Length; k++)
        {
            double usual = isWide ? Median(UsualAt(y, k - 9), UsualAt(y, k), UsualAt(y, k + 9)) : UsualAt(y, k);
            double value = Math.Clamp(y[k], usual - reach, usual + reach);
            levels[k] = Math.Clamp((value - origin) / reach, -Furthest, Furthest) + 0.0;
        }
    }

    private static double UsualAt(ReadOnlySpan<double> y, int k)
    {
        ReadOnlySpan<double> near = y.Slice(Math.Clamp(k - 4, 0, y.Length - 9), 9);
        return Median(
            Median(near[0], near[1], near[2]), Median(near[3], near[4], near[5]), Median(near[6], near[7], near[8]));
    }
}
