using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>
/// The ranks of a cache-sized run of columns. For each value, Lower counts the values of its column that are
/// less and Upper those that are less or equal, so Lower + Upper is its doubled mid-rank less one.
/// Both are zero for a missing value.
/// </summary>
internal unsafe struct RankTile
{
    /// <summary>Lower + Upper fits a byte up to here; longer columns use ushort ranks.</summary>
    public const int ByteRows = 128;

    /// <summary>Kernels work on this many rows at once, so planes are padded to a multiple of it.</summary>
    public const int RowBlock = 4;

    public int Rows;

    /// <summary>The columns in use. Those after it, to the end of the vector, hold anything.</summary>
    public int Width;

    private readonly byte* lower, upper;
    private readonly int stride;

    public RankTile(Allocator memory, int rows, int capacity)
        : this(memory.Take<byte>(Bytes(rows, capacity)).Data, rows, capacity)
    {
    }

    /// <summary>A tile over <see cref="Bytes"/> bytes of memory.</summary>
    public RankTile(byte* memory, int rows, int capacity)
    {
        Rows = rows;
        stride = Stride(rows, capacity);
        lower = memory;
        upper = memory + Bytes(rows, capacity) / 2;
    }

    /// <summary>Columns a tile: enough to amortize a pair's horizontal sum, and few enough for the L2 cache.</summary>
    public static int Capacity(int rows, long columns)
    {
        int widest = rows switch { <= 24 => 2048, <= ByteRows => 1024, _ => 512 };
        return Lanes.RoundUp((int)Math.Min(columns, widest), Lanes.Widest);
    }

    public static long Bytes(int rows, int capacity) => 2L * Lanes.RoundUp(rows, RowBlock) * Stride(rows, capacity);

    public readonly TRank* Lower<TRank>(int row) where TRank : unmanaged => (TRank*)(lower + (long)row * stride);

    public readonly TRank* Upper<TRank>(int row) where TRank : unmanaged => (TRank*)(upper + (long)row * stride);

    /// <summary>Ranks from one row to the next.</summary>
    public readonly long RowStride<TRank>() where TRank : unmanaged => stride / sizeof(TRank);

    public readonly (int Lower, int Upper) this[int row, int column]
    {
        get => Rows <= ByteRows
            ? (Lower<byte>(row)[column], Upper<byte>(row)[column])
            : (Lower<ushort>(row)[column], Upper<ushort>(row)[column]);
        set
        {
            if (Rows <= ByteRows)
            {
                Lower<byte>(row)[column] = (byte)value.Lower;
                Upper<byte>(row)[column] = (byte)value.Upper;
            }
            else
            {
                Lower<ushort>(row)[column] = (ushort)value.Lower;
                Upper<ushort>(row)[column] = (ushort)value.Upper;
            }
        }
    }

    /// <summary>Those of a row in one vector of columns. Floats hold them exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (Vector<float> Lower, Vector<float> Upper) InLanes(int row, int column) => Rows <= ByteRows
        ? (Widen(Lower<byte>(row) + column), Widen(Upper<byte>(row) + column))
        : (Widen(Lower<ushort>(row) + column), Widen(Upper<ushort>(row) + column));

    /// <summary>How many values each column of a vector has, which is its largest Upper.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<TRank> Observed<TRank>(int column) where TRank : unmanaged
    {
        Vector<TRank> most = default;
        var end = (byte*)Upper<TRank>(Rows);
        for (var next = (byte*)(Upper<TRank>(0) + column); next < end; next += stride)
        {
            most = Vector.Max(most, Vector.Load((TRank*)next));
        }

        return most;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Widen<TRank>(TRank* ranks) where TRank : unmanaged =>
        Vector.ConvertToSingle(Lanes.Widen(ranks));

    // The extra cache line keeps rows from landing in one cache set.
    private static int Stride(int rows, int capacity) => capacity * (rows <= ByteRows ? 1 : 2) + Lanes.Widest;
}
