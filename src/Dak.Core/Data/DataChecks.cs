namespace Dak.Core;

/// <summary>What a matrix must satisfy before it is read.</summary>
internal static class DataChecks
{
    // No address space is larger.
    private const double MaxExtent = 1L << 57;

    /// <summary>The view describes memory that could exist, with at least one column.</summary>
    public static unsafe bool Layout(ref Call call, in MatrixView x)
    {
        if (x.Rows < 0 || x.Columns < 0)
        {
            return call.Fail(Status.InvalidData, $"the data's shape, {x.Rows} x {x.Columns}, is negative");
        }

        double extent = Math.Abs((double)x.RowStride) * Math.Max(0, x.Rows - 1)
            + Math.Abs((double)x.ColumnStride) * Math.Max(0, x.Columns - 1);
        return (x.Type is >= ElementType.Float64 and <= ElementType.Int32OrMissing
                || call.Fail(Status.InvalidData, $"the element type {(long)x.Type} is unknown; use a dak_type such as DAK_FLOAT64"))
            && (x.Columns > 0 || call.Fail(
                Status.InvalidData, "the data has no columns; give observations in rows and at least one coordinate in columns"))
            && Width(ref call, x.Columns)
            && (x.Data != null || x.Rows == 0 || call.Refuse("the data pointer is null"))
            && (extent < MaxExtent
                || call.Fail(Status.InvalidData, "the data's shape and strides overflow the address space; strides are in bytes"));
    }

    /// <summary>The matrix can be scanned as a whole.</summary>
    public static bool Sample(ref Call call, in MatrixView x) =>
        Layout(ref call, x)
        && EnoughRows(ref call, x.Rows)
        && (x.Rows <= Limits.Rows || call.Fail(
            Status.LimitExceeded,
            $"the data has {x.Rows} rows, and the limit is {Limits.Rows}; if coordinates are in rows, transpose it, and for a long stream use the monitor"));

    public static bool EnoughRows(ref Call call, long rows) => rows >= Limits.MinRows || call.Fail(
        Status.InvalidData,
        $"at least {Limits.MinRows} rows are needed, two on each side of a change, and the data has {rows}; observations go in rows");

    public static bool Width(ref Call call, long columns) =>
        columns <= Limits.Columns
            || call.Fail(Status.LimitExceeded, $"the data has {columns} columns, and the limit is {Limits.Columns}");

    /// <summary>Fails with the place of the first missing value in the leftmost column that has one.</summary>
    public static bool RefuseMissing(ref Call call, in MatrixView x, long columnsBefore = 0)
    {
        for (long k = 0; k < x.Columns; k++)
        {
            for (long i = 0; i < x.Rows; i++)
            {
                if (double.IsNaN(x.Value(i, k)))
                {
                    return RefuseMissing(ref call, i, columnsBefore + k);
                }
            }

            if (k % 1024 == 0 && !call.Proceed((double)k / x.Columns))
            {
                return false;
            }
        }

        return call.Fail(Status.InvalidData, "the data changed while it was being read");
    }

    public static bool RefuseMissing(ref Call call, long row, long column) => call.Fail(
        Status.MissingValue,
        $"the data has a missing value (NaN) at row {row + 1}, column {column + 1}, counting from 1; pass nan_policy='omit' to use the observed values");
}
