using Dak.Core.Numerics;

namespace Dak.Core.LongSeries;

/// <summary>
/// Ranks do not tame a lone wild value in a series that moves little from row to row, and its leap would pass for a
/// step. Each value is therefore drawn towards the median of itself and its neighbours.
/// </summary>
internal static class Spikes
{
    // In mean sizes of a move: 2.7 standard deviations of a normal one. In white noise that is more than ranks span.
    private const double Reach = 3.4;

    /// <param name="ranks">Three or more, of which most differ from the one before.</param>
    public static void DrawIn(Span<double> ranks)
    {
        double moved = 0;
        for (int k = 1; k < ranks.Length; k++)
        {
            moved += Math.Abs(ranks[k] - ranks[k - 1]);
        }

        double reach = Reach * moved / (ranks.Length - 1);
        for (int k = 0; k < ranks.Length; k++)
        {
            int middle = Math.Clamp(k, 1, ranks.Length - 2);
            double usual = Order.Median(ranks[middle - 1], ranks[middle], ranks[middle + 1]);
            ranks[k] = double.MinNative(double.MaxNative(ranks[k], usual - reach), usual + reach);
        }
    }
}
