using Dak.Core.Platform;

namespace Dak.Core.Data;

/// <summary>The caller's matrix, read in place. Strides are in bytes.</summary>
internal readonly unsafe struct MatrixView(
    void* data, ElementType type, long rows, long columns, long rowStride, long columnStride)
{
    /// <summary>The <see cref="OrderKey"/> of a missing value.</summary>
    public const ulong MissingKey = ulong.MaxValue;

    private const ulong SignBit = 1UL << 63;

    public readonly byte* Data = (byte*)data;
    public readonly ElementType Type = type;
    public readonly long Rows = rows;
    public readonly long Columns = columns;
    public readonly long RowStride = rowStride;
    public readonly long ColumnStride = columnStride;

    /// <summary>Whether values can be too large to be told apart as doubles. Such a type has no gaps.</summary>
    public bool IsWideInteger => Type is ElementType.Int64 or ElementType.Uint64;

    /// <summary>In bytes.</summary>
    public int ElementSize => Type switch
    {
        ElementType.Int8 or ElementType.Uint8 => 1,
        ElementType.Int16 or ElementType.Uint16 => 2,
        ElementType.Float64 or ElementType.Int64 or ElementType.Uint64 => 8,
        _ => 4,
    };

    public static MatrixView OfColumn(Block<double> values) =>
        new(values.Data, ElementType.Float64, values.Length, 1, sizeof(double), sizeof(double));

    public byte* At(long row, long column) => Data + row * RowStride + column * ColumnStride;

    public MatrixView SliceRows(long first, long count) =>
        new(At(first, 0), Type, count, Columns, RowStride, ColumnStride);

    public MatrixView SliceColumns(long first, long count) =>
        new(At(0, first), Type, Rows, count, RowStride, ColumnStride);

    public MatrixView EveryNthColumn(long n) =>
        new(Data, Type, Rows, (Columns + n - 1) / n, RowStride, n * ColumnStride);

    /// <summary>Copies to doubles, with NaN for missing. False when a 64-bit integer did not fit exactly.</summary>
    public bool CopyTo(double* target, long targetStride) => Type switch
    {
        ElementType.Float64 => CopyTo<double>(target, targetStride),
        ElementType.Float32 => CopyTo<float>(target, targetStride),
        ElementType.Int8 => CopyTo<sbyte>(target, targetStride),
        ElementType.Uint8 => CopyTo<byte>(target, targetStride),
        ElementType.Int16 => CopyTo<short>(target, targetStride),
        ElementType.Uint16 => CopyTo<ushort>(target, targetStride),
        ElementType.Uint32 => CopyTo<uint>(target, targetStride),
        ElementType.Int64 => CopyTo<long>(target, targetStride),
        ElementType.Uint64 => CopyTo<ulong>(target, targetStride),
        _ => CopyTo<int>(target, targetStride),
    };

    /// <summary>As <see cref="CopyTo(double*, long)"/> does.</summary>
    public void CopyColumn(long column, Span<double> target)
    {
        fixed (double* first = target[..(int)Rows])
        {
            new MatrixView(At(0, column), Type, 1, Rows, 0, RowStride).CopyTo(first, 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Value(long row, long column) => Type switch
    {
        ElementType.Float64 => Unsafe.ReadUnaligned<double>(At(row, column)),
        ElementType.Float32 => Unsafe.ReadUnaligned<float>(At(row, column)),
        _ => IntegerValue(row, column),
    };

    /// <summary>An integer that orders as the element does, exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong OrderKey(long row, long column)
    {
        if (IsWideInteger)
        {
            return Unsafe.ReadUnaligned<ulong>(At(row, column)) ^ (Type == ElementType.Int64 ? SignBit : 0);
        }

        double value = Value(row, column);
        long bits = value == 0 ? 0 : BitConverter.DoubleToInt64Bits(value);
        return double.IsNaN(value) ? MissingKey : (ulong)bits ^ ((ulong)(bits >> 63) | SignBit);
    }

    private double IntegerValue(long row, long column)
    {
        double value;
        new MatrixView(At(row, column), Type, 1, 1, 0, 0).CopyTo(&value, 0);
        return value;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool CopyTo<T>(double* target, long targetStride) where T : unmanaged, INumber<T>
    {
        bool exact = true, smallestIsMissing = Type == ElementType.Int32OrMissing;
        long step = ColumnStride;
        for (long i = 0; i < Rows; i++, target += targetStride)
        {
            byte* source = At(i, 0);
            for (double* next = target, end = target + Columns; next < end; next++, source += step)
            {
                T element = Unsafe.ReadUnaligned<T>(source);
                double value = double.CreateTruncating(element);
                if (typeof(T) == typeof(int) && smallestIsMissing && value == int.MinValue)
                {
                    value = double.NaN;
                }

                if (typeof(T) == typeof(long) || typeof(T) == typeof(ulong))
                {
                    exact &= Math.Abs(value) < 1L << 53 || Int128.CreateTruncating(element) == (Int128)value;
                }

                *next = value;
            }
        }

        return exact;
    }
}
