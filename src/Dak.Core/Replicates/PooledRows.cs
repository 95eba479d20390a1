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
        Block<double> pooled = call.Scratch.Take<double>(times.Count * x.Columns);
        using ScratchScope scope = call.Scope();
        var ranks = new ColumnRanks(call.Scratch, x);
        var quantiles = new Quantiles(call.Scratch, (int)x.Rows);
        for (long column = 0; column < x.Columns && call.Continues((double)column / x.Columns); column++)
        {
            ReadOnlySpan<(int Lower, int Upper)> own = ranks.Read(column);
            quantiles.Learn(x.SliceColumns(column, 1), own);
            for (int time = 0; time < times.Count; time++)
            {
                double rank = MeanRank(own[times[time].First..times[time].End], most);
                pooled[time * x.Columns + column] = double.IsNaN(rank) ? rank : quantiles.At(rank);
            }
        }

        return new MatrixView(
            pooled.Data, ElementType.Float64, times.Count, x.Columns, x.Columns * sizeof(double), sizeof(double));
    }

    // Of Lower + Upper. NaN if no value is observed.
    private static double MeanRank(ReadOnlySpan<(int Lower, int Upper)> replicates, int most)
    {
        long total = 0, count = 0;
        for (int row = 0; row < replicates.Length && count < most; row++)
        {
            (int lower, int upper) = replicates[row];
            total += lower + upper;
            count += upper > 0 ? 1 : 0;
        }

        return count == 0 ? double.NaN : (double)total / count;
    }
}
