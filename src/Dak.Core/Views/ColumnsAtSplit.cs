using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Views;

/// <summary>How the columns step at a split, and above all the one that steps most.</summary>
/// <param name="IsSpread">That one steps in its spread.</param>
/// <param name="AreFew">At most five, and a fifth of all, step half as strongly, and the rest show little.</param>
/// <param name="Shift">The sum of z^2 - 1 over the columns' rank sums.</param>
internal readonly record struct ColumnsAtSplit(int Leader, bool IsSpread, bool AreFew, double Shift)
{
    /// <summary>Among fewer columns than this, none are "a few".</summary>
    public const int LeastMany = 10;

    private const int MostFew = 5;

    // Standard deviations of the shift that unchanged columns may show.
    private const double Chance = 2.5;

    public static ColumnsAtSplit Of(Call call, in KeptColumns columns, int split, double designEffect)
    {
        using ScratchScope scope = call.Scope();
        int rows = (int)columns.Values.Rows;
        var sums = new RankSums(call.Scratch, rows, columns.Count);
        var leaders = new Leaders<(int Column, bool IsSpread)>(call.Scratch, MostFew + 1);
        double variance = RankSumTail.Variance(rows, split), shift = 0;
        for (int first = 0; first < columns.Count && call.Continues(0); first += sums.Capacity)
        {
            sums.Start(columns.Values, first);
            for (int row = 0; row < split; row++)
            {
                sums.Advance();
            }

            for (int column = 0; column < sums.Level.Length; column++)
            {
                // The few rows that a large shift sets apart are far from the median too.
                double level = Arithmetic.Square(sums.Level[column]), spread = Arithmetic.Square(sums.Spread[column]);
                leaders.Offer((first + column, spread > 2 * level), Math.Max(level, spread) / variance);
                shift += level / variance - 1;
            }
        }

        if (call.Failed)
        {
            return default;
        }

        (int leader, bool isSpread) = leaders.Items[0];
        leaders.KeepWithin(share: 0.5);
        double own = Vectors.Sum(leaders.Strengths), chance = Chance * Math.Sqrt(2 * columns.Total * designEffect);
        bool areFew = columns.Total >= LeastMany && leaders.Count <= Math.Min(MostFew, columns.Total / MostFew)
            && (!columns.AreAll || shift - own < Math.Max(chance, own / 4));
        return new ColumnsAtSplit(leader, isSpread, areFew, shift);
    }
}
