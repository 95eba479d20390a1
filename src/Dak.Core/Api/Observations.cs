using Dak.Core.Data;

namespace Dak;

/// <summary>A matrix with observations in rows, read in place. Two-dimensional arrays convert to it.</summary>
public readonly ref struct Observations
{
    private readonly ReadOnlySpan<byte> bytes;

    // Its data is null until the bytes are pinned.
    private readonly MatrixView shape;

    private Observations(ReadOnlySpan<byte> first, MatrixView shape)
    {
        bytes = first;
        this.shape = shape;
    }

    /// <summary>Views an array of doubles.</summary>
    public static implicit operator Observations(double[,] values) =>
        From(Flatten(values), values.GetLength(0), values.GetLength(1));

    /// <summary>Views an array of floats.</summary>
    public static implicit operator Observations(float[,] values) =>
        From(Flatten(values), values.GetLength(0), values.GetLength(1));

    /// <summary>Views exactly rows x columns floating-point or integer values.</summary>
    public static unsafe Observations From<T>(ReadOnlySpan<T> values, int rows, int columns, bool columnMajor = false)
        where T : unmanaged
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
            byte or bool => ElementType.Uint8,
            short => ElementType.Int16,
            ushort => ElementType.Uint16,
            int => ElementType.Int32,
            uint => ElementType.Uint32,
            long => ElementType.Int64,
            ulong => ElementType.Uint64,
            _ => throw new DakException(
                Status.InvalidData, $"elements of type {typeof(T).Name} cannot be read; convert them to double"),
        };
        long size = Unsafe.SizeOf<T>();
        MatrixView shape = columnMajor
            ? new MatrixView(null, type, rows, columns, size, size * rows)
            : new MatrixView(null, type, rows, columns, size * columns, size);
        return new Observations(MemoryMarshal.AsBytes(values[..Math.Min(1, values.Length)]), shape);
    }

    internal ref readonly byte GetPinnableReference() => ref bytes.GetPinnableReference();

    internal unsafe MatrixView At(byte* pinned) =>
        new(pinned, shape.Type, shape.Rows, shape.Columns, shape.RowStride, shape.ColumnStride);

    private static ReadOnlySpan<T> Flatten<T>(T[,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        ref T first = ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(values));
        return MemoryMarshal.CreateReadOnlySpan(ref first, values.Length);
    }
}
