using Dak.Core.Data;
using Dak.Core.Kernels;

namespace Dak.Core.Scan;

/// <summary>The pair matrix D for a picture, averaged over equal runs of rows when there are more than cells.</summary>
internal static class HeatMap
{
    // A picture needs no more cells than a screen has pixels.
    private const int MaxSide = 512;

    public static int Side(int rows) => Math.Min(rows, MaxSide);

    /// <summary>Fills a square, row by row.</summary>
    public static void Fill(in PairSums sums, Span<double> cells)
    {
        int side = Side(sums.Rows);
        for (int a = 0; a < side; a++)
        {
            Run later = RowsOf(a, sums.Rows, side);
            for (int b = 0; b <= a; b++)
            {
                double mean = MeanSum(sums, later, RowsOf(b, sums.Rows, side)) / sums.Divisor;
                cells[a * side + b] = mean;
                cells[b * side + a] = mean;
            }
        }
    }

    private static Run RowsOf(int cell, int rows, int side) => new(cell * rows / side, (cell + 1) * rows / side);

    private static double MeanSum(in PairSums sums, Run later, Run earlier)
    {
        double total = 0, pairs = 0;
        for (int i = later.First; i < later.End; i++)
        {
            for (int j = earlier.First; j < Math.Min(i, earlier.End); j++)
            {
                total += sums[i, j];
                pairs++;
            }
        }

        return pairs == 0 ? 0 : total / pairs;
    }
}
