using Dak.Core.Numerics;

namespace Dak.Core.Kernels;

/// <summary>A column's mid-ranks, spread over (-1, 1) with mean 0. A missing value is NaN.</summary>
internal static class RankScores
{
    public static void Fill(in RankTile tile, int column, Span<double> scores)
    {
        int observed = tile.Rows <= RankTile.ByteRows
            ? Read<byte>(tile, column, scores)
            : Read<ushort>(tile, column, scores);
        Vectors.Shift(scores, -observed);
        Vectors.Scale(scores, 1.0 / observed);
    }

    // Lower + Upper. Returns the number of values.
    private static unsafe int Read<TRank>(RankTile tile, int column, Span<double> scores)
        where TRank : unmanaged, IBinaryInteger<TRank>
    {
        int observed = 0;
        for (int row = 0; row < tile.Rows; row++)
        {
            int upper = int.CreateTruncating(tile.Upper<TRank>(row)[column]);
            scores[row] = upper == 0 ? double.NaN : upper + int.CreateTruncating(tile.Lower<TRank>(row)[column]);
            observed = Math.Max(observed, upper);
        }

        return observed;
    }
}
