using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>Neighbouring columns as rows of doubles: in place if the matrix has them so, or a copy.</summary>
internal unsafe struct ColumnGroup(Allocator memory, int rows)
{
    // Rows are more streams than the hardware prefetcher follows.
    private const int Ahead = 512;

    private readonly Block<double> gathered = memory.Take<double>((long)Lanes.RoundUp(rows, RankTile.RowBlock) * Width);

    public static int Width => Vector<float>.Count;

    public byte* First { get; private set; }

    /// <summary>Bytes from one row to the next.</summary>
    public long Stride { get; private set; }

    /// <summary>Asks for the part of a row that a later group will read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void PrefetchAfter<T>(T* row) where T : unmanaged
    {
        Lanes.Prefetch((byte*)row + Ahead);
        if (sizeof(T) * Width > Lanes.Widest)
        {
            Lanes.Prefetch((byte*)row + Ahead + Lanes.Widest);
        }
    }

    /// <summary>False when the columns from this one hold integers that a double cannot tell apart.</summary>
    public bool TryRead(in MatrixView x, int column)
    {
        bool isInPlace = column + Width <= x.Columns && x.Type == ElementType.Float64
            && x.ColumnStride == sizeof(double);
        First = isInPlace ? x.At(0, column) : (byte*)gathered.Data;
        Stride = isInPlace ? x.RowStride : Width * sizeof(double);
        return isInPlace || TryGather(x, column);
    }

    private readonly bool TryGather(in MatrixView x, int column)
    {
        int width = (int)Math.Clamp(x.Columns - column, 0, Width);
        double* target = gathered.Data;
        if (width < Width)
        {
            // Distinct padding keeps the group on the fast path.
            for (int i = 0; i < rows; i++)
            {
                new Span<double>(target + i * Width, Width).Fill(i);
            }
        }

        if (x.RowStride is > 0 and <= sizeof(double) && x.ColumnStride == rows * x.RowStride)
        {
            byte* end = x.At(0, column + 3 * Width);
            for (byte* next = x.At(0, column + 2 * Width); next < end; next += Lanes.Widest)
            {
                Lanes.Prefetch(next);
            }
        }

        bool columnMajor = x.RowStride == sizeof(double) && x.ColumnStride % sizeof(double) == 0;
        if (width == Width && x.Type == ElementType.Float64 && columnMajor)
        {
            // As from R. The last two rows go apart, so that an odd count reads nothing past a column.
            long stride = x.ColumnStride / sizeof(double);
            Lanes.Transpose((double*)x.At(0, column), stride, target, Width, Width, rows - 2);
            Lanes.Transpose((double*)x.At(rows - 2, column), stride, target + (rows - 2) * Width, Width, Width, 2);
            return true;
        }

        if (width == Width && x.Type == ElementType.Float32 && x.ColumnStride == sizeof(float))
        {
            for (int i = 0; i < rows; i++)
            {
                var values = (float*)x.At(i, column);
                PrefetchAfter(values);
                Lanes.StoreWidened(Vector.Load(values), target + i * Width);
            }

            return true;
        }

        return x.SliceColumns(column, width).CopyTo(target, Width);
    }
}
