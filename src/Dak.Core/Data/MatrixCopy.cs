using Dak.Core.Platform;

namespace Dak.Core.Data;

/// <summary>Parts of a matrix, in its own element type so that every value stays exact.</summary>
internal static unsafe class MatrixCopy
{
    /// <summary>In scratch memory, unless they are all of its columns.</summary>
    public static MatrixView Columns(Call call, in MatrixView x, ReadOnlySpan<long> columns)
    {
        if (columns.Length == x.Columns)
        {
            return x;
        }

        MatrixView copy = Blank(call, x, x.Rows, columns.Length);
        for (int row = 0; row < x.Rows && !call.Failed; row++)
        {
            for (int column = 0; column < columns.Length; column++)
            {
                Unsafe.CopyBlockUnaligned(copy.At(row, column), x.At(row, columns[column]), (uint)copy.ColumnStride);
            }
        }

        return copy;
    }

    /// <summary>In scratch memory, unless they are all of its rows.</summary>
    public static MatrixView Rows(Call call, in MatrixView x, PresentRows present)
    {
        if (present.Count == x.Rows)
        {
            return x;
        }

        MatrixView copy = Blank(call, x, present.Count, x.Columns);
        for (int row = 0; row < present.Count && !call.Failed; row++)
        {
            for (int column = 0; column < x.Columns; column++)
            {
                Unsafe.CopyBlockUnaligned(copy.At(row, column), x.At(present[row], column), (uint)copy.ColumnStride);
            }
        }

        return copy;
    }

    /// <summary>So many evenly spaced rows, in scratch memory.</summary>
    public static MatrixView SampledRows(Call call, in MatrixView x, int count)
    {
        MatrixView copy = Blank(call, x, count, x.Columns);
        Sample(call, x, copy);
        return copy;
    }

    /// <summary>Fills a blank with evenly spaced rows.</summary>
    public static void Sample(Call call, in MatrixView x, in MatrixView blank)
    {
        for (int row = 0; row < blank.Rows && call.Continues(0); row++)
        {
            for (int column = 0; column < x.Columns; column++)
            {
                byte* source = x.At((2L * row + 1) * x.Rows / (2L * blank.Rows), column);
                Unsafe.CopyBlockUnaligned(blank.At(row, column), source, (uint)blank.ColumnStride);
            }
        }
    }

    /// <summary>In scratch memory.</summary>
    public static MatrixView Blank(Call call, in MatrixView like, long rows, long columns)
    {
        int size = like.ElementSize;
        return new MatrixView(
            call.Scratch.Take<byte>(rows * columns * size).Data, like.Type, rows, columns, columns * size, size);
    }
}
