using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;

namespace Dak.Core.Scan;

/// <summary>The pair matrix D for a picture, averaged over equal runs of rows when there are more than cells.</summary>
internal static class HeatMap
{
    // A picture needs no more cells than a screen has pixels.
    public const int MaxSide = 512;

    public static int Side(int rows) => Math.Min(rows, MaxSide);

    /// <summary>Of a series that is too long for D, from two evenly spaced rows for each cell.</summary>
    public static void FillFromSample(Call call, in MatrixView x, RankRules rules, Span<double> cells)
    {
        using ScratchScope scope = call.Scope();
        PairSums sums = ColumnPass.Sum(call, MatrixCopy.SampledRows(call, x, 2 * MaxSide), rules);
        if (!call.Failed)
        {
            Fill(sums, cells);
        }
    }

    /// <summary>Fills a square, row by row.</summary>
    public static void Fill(in PairSums sums, Span<double> cells)
    {
        int side = Side(sums.Rows);
        Span<int> starts = stackalloc int[side + 1];
        for (int cell = 0; cell <= side; cell++)
        {
            starts[cell] = cell * sums.Rows / side;
        }

        cells.Clear();
        for (int a = 0; a < side; a++)
        {
            Span<double> totals = cells.Slice(a * side, a + 1);
            for (int row = starts[a]; row < starts[a + 1]; row++)
            {
                AddByCell(sums.Before(row), starts, totals);
            }

            double later = starts[a + 1] - starts[a], divisor = sums.Divisor;
            for (int b = 0; b <= a; b++)
            {
                double pairs = b < a ? later * (starts[b + 1] - starts[b]) : later * (later - 1) / 2;
                cells[b * side + a] = totals[b] = pairs == 0 ? 0 : totals[b] / pairs / divisor;
            }
        }
    }

    private static void AddByCell(ReadOnlySpan<long> earlier, ReadOnlySpan<int> starts, Span<double> totals)
    {
        for (int cell = 0, j = 0; cell < totals.Length; cell++)
        {
            double total = totals[cell];
            for (int end = Math.Min(earlier.Length, starts[cell + 1]); j < end; j++)
            {
                total += earlier[j];
            }

            totals[cell] = total;
        }
    }
}
