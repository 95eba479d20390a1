namespace Dak.Core.Kernels;

/// <summary>A column's mid-ranks, spread over (-1, 1) with mean 0. A missing value is NaN.</summary>
internal static class RankScores
{
    public static void Fill(in RankTile tile, int column, Span<double> scores)
    {
        int observed = 0;
        for (int row = 0; row < tile.Rows; row++)
        {
            (int lower, int upper) = tile[row, column];
            scores[row] = upper == 0 ? double.NaN : lower + upper;
            observed = Math.Max(observed, upper);
        }

        foreach (ref double score in scores)
        {
            score = (score - observed) / observed;
        }
    }
}
