using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;

namespace Dak.Core.Replicates;

/// <summary>
/// One row for each time. In each column it holds the value at the mean mid-rank of that time's replicates, so it is
/// as robust as the ranks are, and a time with one row keeps its values.
/// </summary>
internal static unsafe class PooledRows
{
    /// <summary>In scratch memory.</summary>
    /// <param name="most">Only the first so many observed values of a time are used.</param>
    public static MatrixView Of(Call call, in MatrixView x, in Times times, int most)
    {
        int rows = (int)x.Rows, capacity = RankTile.Capacity(rows, x.Columns);
        Block<double> pooled = call.Scratch.Take<double>(times.Count * x.Columns);
        using ScratchScope scope = call.Scope();
        var ranker = new TileRanker(call.Scratch, rows, capacity);
        var quantiles = new Quantiles(call.Scratch, rows);
        for (long first = 0; first < x.Columns && call.Continues((double)first / x.Columns); first += capacity)
        {
            ranker.Rank(x.SliceColumns(first, Math.Min(capacity, x.Columns - first)));
            for (int column = 0; column < ranker.Tile.Width; column++)
            {
                quantiles.Learn(x.SliceColumns(first + column, 1), ranker.Tile, column);
                for (int time = 0; time < times.Count; time++)
                {
                    double rank = MeanRank(ranker.Tile, column, times[time], most);
                    pooled[time * x.Columns + first + column] = double.IsNaN(rank) ? rank : quantiles.At(rank);
                }
            }
        }

        return new MatrixView(
            pooled.Data, ElementType.Float64, times.Count, x.Columns, x.Columns * sizeof(double), sizeof(double));
    }

    // Of Lower + Upper. NaN if no value is observed.
    private static double MeanRank(in RankTile tile, int column, Run replicates, int most)
    {
        int total = 0, count = 0;
        for (int row = replicates.First; row < replicates.End && count < most; row++)
        {
            (int lower, int upper) = tile[row, column];
            total += lower + upper;
            count += upper > 0 ? 1 : 0;
        }

        return count == 0 ? double.NaN : (double)total / count;
    }
}
