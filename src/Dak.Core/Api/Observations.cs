using Dak.Core;

namespace Dak;

/// <summary>A matrix with observations in rows, read in place. Two-dimensional arrays convert to it.</summary>
public readonly ref struct Observations
{
    private readonly ReadOnlySpan<byte> bytes;
    private readonly ElementType type;
    private readonly long rows, columns, rowStride, columnStride;

    private Observations(ReadOnlySpan<byte> first, ElementType type, long rows, long columns, long rowStride, long columnStride)
    {
        bytes = first;
        (this.type, this.rows, this.columns, this.rowStride, this.columnStride) = (type, rows, columns, rowStride, columnStride);
    }

    /// <summary>Views an array of doubles.</summary>
    public static implicit operator Observations(double[,] values) => From(Flatten(values), values.GetLength(0), values.GetLength(1));

    /// <summary>Views an array of floats.</summary>
    public static implicit operator Observations(float[,] values) => From(Flatten(values), values.GetLength(0), values.GetLength(1));

    /// <summary>Views exactly rows x columns floating-point or integer values.</summary>
    public static Observations From<T>(ReadOnlySpan<T> values, int rows, int columns, bool columnMajor = false) where T : unmanaged
    {
        if (rows < 0 || columns < 0 || (long)rows * columns != values.Length)
        {
            throw new DakException(Status.InvalidData, $"{values.Length} values do not make {rows} x {columns}");
        }

        ElementType type = default(T) switch
        {
            double => ElementType.Float64,
            float => ElementType.Float32,
            sbyte => ElementType.Int8,
            byte or bool => ElementType.UInt8,
            short => ElementType.Int16,
            ushort => ElementType.UInt16,
            int => ElementType.Int32,
            uint => ElementType.UInt32,
            long => ElementType.Int64,
            ulong => ElementType.UInt64,
            _ => throw new DakException(
                Status.InvalidData, $"elements of type {typeof(T).Name} cannot be read; convert them to double"),
        };
        long size = Unsafe.SizeOf<T>();
        return new Observations(
            MemoryMarshal.AsBytes(values[..Math.Min(1, values.Length)]), type, rows, columns, columnMajor ? size : size * columns,
            columnMajor ? size * rows : size);
    }

    internal ref readonly byte GetPinnableReference() => ref bytes.GetPinnableReference();

    internal unsafe MatrixView At(byte* pinned) => new(pinned, type, rows, columns, rowStride, columnStride);

    private static ReadOnlySpan<T> Flatten<T>(T[,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(values)), values.Length);
    }
}
