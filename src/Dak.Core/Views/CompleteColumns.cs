using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;

namespace Dak.Core.Views;

/// <summary>The columns that have no missing value.</summary>
internal static class CompleteColumns
{
    /// <summary>Their pair sums, in scratch memory. Null if there are none.</summary>
    public static PairSums? Sum(Call call, in MatrixView x, long? threads)
    {
        Block<long> complete = call.Scratch.Take<long>(x.Columns);
        int count = 0;
        for (int column = 0; column < x.Columns && call.Continues((double)column / x.Columns); column++)
        {
            int row = 0;
            while (row < x.Rows && !double.IsNaN(x.Value(row, column)))
            {
                row++;
            }

            complete[count] = column;
            count += row == x.Rows ? 1 : 0;
        }

        var rules = new RankRules(Ties.Midrank, NanPolicy.Raise, threads);
        return count == 0 ? null : ColumnPass.Sum(call, MatrixCopy.Columns(call, x, complete.Slice(0, count)), rules);
    }
}
