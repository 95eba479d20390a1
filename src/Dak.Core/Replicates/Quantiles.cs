using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Replicates;

/// <summary>A column's value at any rank, by straight lines between its distinct values.</summary>
internal readonly struct Quantiles(Allocator memory, int rows)
{
    // By place in the sorted column. Tied values share their rank, Lower + Upper.
    private readonly Block<double> values = memory.Take<double>(rows);
    private readonly Block<(int Lower, int Upper)> ties = memory.Take<(int, int)>(rows);

    /// <param name="x">One column, which has these ranks.</param>
    public void Learn(in MatrixView x, ReadOnlySpan<(int Lower, int Upper)> ranks)
    {
        ulong? origin = OriginOfLargeIntegers(x);
        ties.Span.Clear();
        for (int row = 0; row < rows; row++)
        {
            (int lower, int upper) = ranks[row];
            if (upper > 0 && ties[lower].Upper == 0)
            {
                values.Span[lower..upper].Fill(origin == null ? x.Value(row, 0) : x.OrderKey(row, 0) - origin.Value);
                ties.Span[lower..upper].Fill((lower, upper));
            }
        }
    }

    /// <param name="rank">On the scale of Lower + Upper, and within the column's own.</param>
    public double At(double rank)
    {
        int near = (int)(rank / 2);
        double nearRank = RankAt(near);
        if (rank == nearRank)
        {
            return values[near];
        }

        int far = rank > nearRank ? ties[near].Upper : ties[near].Lower - 1;
        double value = values[near] + (values[far] - values[near]) * (rank - nearRank) / (RankAt(far) - nearRank);

        // No line leads to an infinity.
        return double.IsFinite(value) ? value : values[near];
    }

    // Integers that doubles would tie are measured from their least.
    private static ulong? OriginOfLargeIntegers(in MatrixView x)
    {
        ulong least = ulong.MaxValue;
        bool areLarge = false;
        for (int row = 0; row < x.Rows && x.IsWideInteger; row++)
        {
            least = Math.Min(least, x.OrderKey(row, 0));
            areLarge |= Math.Abs(x.Value(row, 0)) >= 1L << 53;
        }

        return areLarge ? least : null;
    }

    private int RankAt(int place) => ties[place].Lower + ties[place].Upper;
}
