using Dak.Core.Platform;

namespace Dak.Core.Data;

/// <summary>The errors that only reading the data can find. They name their place.</summary>
internal static class CellErrors
{
    /// <summary>Fails with the place of the first missing value in the leftmost column that has one.</summary>
    /// <param name="columnsBefore">Columns that an accumulator already has, which the message counts too.</param>
    public static void RefuseFirstMissing(Call call, in MatrixView x, long columnsBefore = 0)
    {
        RefuseAnyMissing(call, x, columnsBefore);
        call.Fail(Status.InvalidData, "the data changed while it was being read");
    }

    /// <summary>As <see cref="RefuseFirstMissing"/>, for data that may have none.</summary>
    public static void RefuseAnyMissing(Call call, in MatrixView x, long columnsBefore = 0)
    {
        if (Math.Abs(x.RowStride) > Math.Abs(x.ColumnStride) && !AnyRowLacksAValue(call, x))
        {
            return;
        }

        for (long k = 0; k < x.Columns && !call.Failed; k++)
        {
            for (long i = 0; i < x.Rows; i++)
            {
                if (double.IsNaN(x.Value(i, k)))
                {
                    RefuseMissing(call, i, k, columnsBefore);
                    return;
                }
            }

            if ((k % 1024 == 0 || x.Rows > 1024) && !call.Continues((double)k / x.Columns))
            {
                return;
            }
        }
    }

    /// <summary>If a part of the data had a missing value, names it by its place in the whole.</summary>
    public static void RestateMissing(Call call, in MatrixView whole, long columnsBefore = 0)
    {
        if (call.Status == Status.MissingValue)
        {
            call.WithdrawFailure();
            RefuseFirstMissing(call, whole, columnsBefore);
        }
    }

    public static void RefuseMissing(Call call, long row, long column, long columnsBefore = 0) => call.Fail(
        Status.MissingValue,
        $"the data has a missing value (NaN) at row {row + 1}, column {columnsBefore + column + 1}, counting from 1; "
        + $"pass nan_policy='omit' to use the observed values",
        new ErrorInfo { Row = row + 1, Column = column + 1 });

    public static void RefuseInexact(Call call, long row) => call.Fail(
        Status.InvalidData,
        $"row {row + 1} has an integer beyond 2^53, which a monitor's float64 window cannot hold exactly; subtract an "
        + $"offset first",
        new ErrorInfo { Row = row + 1 });

    // Rows that lie together are read much faster row by row.
    private static bool AnyRowLacksAValue(Call call, MatrixView x)
    {
        for (long i = 0; i < x.Rows && ((x.Columns < 1024 && i % 1024 != 0) || call.Continues(0)); i++)
        {
            for (long k = 0; k < x.Columns; k++)
            {
                if (double.IsNaN(x.Value(i, k)))
                {
                    return true;
                }
            }
        }

        return false;
    }
}
