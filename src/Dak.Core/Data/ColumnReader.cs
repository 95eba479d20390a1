using Dak.Core.Platform;

namespace Dak.Core.Data;

/// <summary>
/// The columns of a tall matrix in turn. One column of wide rows would use a few bytes of each cache line, so several
/// are copied out together.
/// </summary>
internal unsafe struct ColumnReader(Allocator memory, in MatrixView x)
{
    private const int Together = 8;

    private readonly MatrixView x = x;
    private readonly Block<byte> copies = memory.Take<byte>(IsWide(x) ? Together * x.Rows * x.ElementSize : 0);
    private long first = -Together;

    /// <summary>It holds until the next is read.</summary>
    public MatrixView Read(long column)
    {
        if (copies.Length == 0)
        {
            return x.SliceColumns(column, 1);
        }

        if (column < first || column >= first + Together)
        {
            first = column;
            Copy(x.SliceColumns(first, Math.Min(Together, x.Columns - first)));
        }

        int size = x.ElementSize;
        return new MatrixView(copies.Data + (column - first) * x.Rows * size, x.Type, x.Rows, 1, size, 0);
    }

    private static bool IsWide(in MatrixView x) =>
        x.Columns >= Together && Math.Abs(x.RowStride) > Math.Abs(x.ColumnStride);

    private readonly void Copy(in MatrixView part)
    {
        switch (part.ElementSize)
        {
            case 1:
                Copy<byte>(part);
                break;
            case 2:
                Copy<ushort>(part);
                break;
            case 4:
                Copy<uint>(part);
                break;
            default:
                Copy<ulong>(part);
                break;
        }
    }

    private readonly void Copy<T>(MatrixView part) where T : unmanaged
    {
        for (long row = 0; row < part.Rows; row++)
        {
            for (long column = 0; column < part.Columns; column++)
            {
                ((T*)copies.Data)[column * part.Rows + row] = Unsafe.ReadUnaligned<T>(part.At(row, column));
            }
        }
    }
}
