using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;

namespace Dak.Core.Checks;

/// <summary>What data must satisfy before it is read.</summary>
internal static class DataChecks
{
    // No address space is larger.
    private const double MaxExtent = 1L << 57;

    /// <summary>The view describes memory that could exist, with at least one column.</summary>
    public static unsafe void Layout(Call call, in MatrixView x)
    {
        NotNegative(call, x.Rows, x.Columns);
        if (x.Type is < ElementType.Float64 or > ElementType.Int32OrMissing)
        {
            call.Fail(Status.InvalidData,
                $"the element type {(long)x.Type} is unknown; use a dak_type such as DAK_FLOAT64");
        }

        Columns(call, x.Columns);
        double extent = Math.Abs((double)x.RowStride) * Math.Max(0, x.Rows - 1)
            + Math.Abs((double)x.ColumnStride) * Math.Max(0, x.Columns - 1);
        if (x.Data == null && x.Rows != 0)
        {
            call.Refuse("the data pointer is null");
        }
        else if (extent >= MaxExtent)
        {
            call.Fail(Status.InvalidData,
                "the data's shape and strides overflow the address space; strides are in bytes");
        }
    }

    /// <summary>The matrix can be scanned as a whole.</summary>
    public static void Sample(Call call, in MatrixView x, int mostRows = Limits.Rows)
    {
        Layout(call, x);
        Shape(call, x.Rows, x.Columns, mostRows);
    }

    /// <summary>A matrix of this shape could be scanned as a whole.</summary>
    public static void Shape(Call call, long rows, long columns, int mostRows = Limits.Rows)
    {
        NotNegative(call, rows, columns);
        Columns(call, columns);
        EnoughRows(call, rows);
        if (rows > mostRows)
        {
            string other = mostRows == Limits.Rows
                ? "detect, which takes 10 million rows in memory, or the monitor"
                : "the monitor, or average blocks of rows";
            call.Fail(Status.LimitExceeded,
                $"the data has {rows} rows, and the limit is {mostRows}; if coordinates are in rows, transpose it, "
                + $"and for a long series use {other}");
        }
        else if (rows > Limits.Rows && columns > Limits.LongColumns)
        {
            call.Fail(Status.LimitExceeded,
                $"the data has {columns} columns, and beyond {Limits.Rows} rows the limit is {Limits.LongColumns}");
        }
    }

    /// <summary>The ends, if there are any, cut the rows into series. One may be empty.</summary>
    public static unsafe void Series(Call call, in MatrixView x, Block<long> ends)
    {
        Layout(call, x);
        Require.Count(call, "the number of series", ends.Length == 0 ? x.Columns : ends.Length, 1, int.MaxValue);
        if (ends.Data == null && ends.Length > 0)
        {
            call.Refuse("the ends of the series are null");
        }

        for (long k = 0; k < ends.Length && !call.Failed; k++)
        {
            long least = k == ends.Length - 1 ? x.Rows : k == 0 ? 0 : ends[k - 1];
            Require.Count(call, "the end of a series", ends[k], least, x.Rows);
        }
    }

    public static void EnoughRows(Call call, long rows)
    {
        if (rows < Limits.MinRows)
        {
            call.Fail(Status.InvalidData,
                $"at least {Limits.MinRows} rows are needed, two on each side of a change, and the data has {rows}; "
                + $"observations go in rows");
        }
    }

    public static unsafe void Stamps(Call call, Block<long> stamps, long rows)
    {
        if (stamps.Data == null || stamps.Length != rows)
        {
            call.Refuse($"the times are null, or there is not one for each of the {rows} rows");
        }
    }

    public static void EnoughTimes(Call call, long times)
    {
        if (times < Limits.MinRows)
        {
            call.Fail(Status.InvalidData,
                $"rows that share a time are taken together, so at least {Limits.MinRows} distinct times are needed, "
                + $"and the data has {times}; compare groups with two_sample, or drop the labels if every row is an "
                + $"observation of its own");
        }
    }

    /// <summary>Locations that rise, each with a row on both sides.</summary>
    public static unsafe void Changes(Call call, Block<long> locations, long rows)
    {
        bool isMissing = locations.Data == null && locations.Length > 0;
        if (!call.Failed && (locations.Length < 0 || locations.Length >= rows || isMissing))
        {
            call.Fail(Status.InvalidArgument,
                $"the locations are null, or their count, {locations.Length}, is not from 0 to {rows - 1}");
        }

        for (int k = 0; k < locations.Length && !call.Failed; k++)
        {
            if (locations[k] <= (k == 0 ? 0 : locations[k - 1]) || locations[k] >= rows)
            {
                call.Refuse($"locations must rise from 1 to at most {rows - 1}, and number {k + 1} is {locations[k]}");
            }
        }
    }

    public static unsafe void Kinds(Call call, Block<ChangeKind> kinds)
    {
        if (kinds.Data == null && kinds.Length > 0)
        {
            call.Refuse("the kinds are null");
        }

        for (int k = 0; k < kinds.Length && !call.Failed; k++)
        {
            if (kinds[k] is < ChangeKind.Distribution or > ChangeKind.Ramp)
            {
                call.Refuse($"kind number {k + 1} is {(long)kinds[k]}, which is no dak_kind");
            }
        }
    }

    /// <summary>The matrix could be some of so many columns.</summary>
    public static void Part(Call call, in MatrixView x, long total)
    {
        if (x.Columns > total)
        {
            call.Fail(Status.InvalidData, $"{x.Columns} columns cannot be a part of data that has {total}");
        }
    }

    /// <summary>Columns of this shape can be added to the sums.</summary>
    public static void Extends(Call call, in PairSums sums, long rows, long columns)
    {
        SameRows(call, sums, rows);
        Columns(call, sums.Columns + columns);
    }

    public static void SameRows(Call call, in PairSums sums, long rows)
    {
        if (sums.Columns != 0 && rows != sums.Rows)
        {
            call.Fail(Status.InvalidData,
                $"the accumulator has {sums.Rows} rows and the new columns have {rows}; every block must hold all "
                + $"the rows");
        }
    }

    private static void NotNegative(Call call, long rows, long columns)
    {
        if (rows < 0 || columns < 0)
        {
            call.Fail(Status.InvalidData, $"the data's shape, {rows} x {columns}, is negative");
        }
    }

    private static void Columns(Call call, long columns)
    {
        if (columns == 0)
        {
            call.Fail(Status.InvalidData,
                "the data has no columns; give observations in rows and at least one coordinate in columns");
        }
        else if (columns > Limits.Columns)
        {
            call.Fail(Status.LimitExceeded, $"the data has {columns} columns, and the limit is {Limits.Columns}");
        }
    }
}
