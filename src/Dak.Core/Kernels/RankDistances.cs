using Dak.Core.Numerics;

namespace Dak.Core.Kernels;

/// <summary>The innermost kernel: for every pair of rows, the sum over a tile's columns of |left - right|.</summary>
internal static unsafe class RankDistances
{
    // Rows of the other side that stay in cache while every row is run past them.
    private const int Panel = 256;

    /// <summary>Adds the distances between row i on the left and row j on the right, in doubled ranks.</summary>
    public static void Add<TRank>(TRank* left, TRank* right, long stride, int width, in PairSums sums)
        where TRank : unmanaged => Add<TRank, Distance<TRank>>(left, right, stride, width, sums);

    /// <summary>Adds their products likewise, which is faster. Each must be below 2^15.</summary>
    public static void AddProducts(short* left, short* right, long stride, int width, in PairSums sums) =>
        Add<short, Product>(left, right, stride, width, sums);

    private static void Add<TRank, TTerm>(TRank* left, TRank* right, long stride, int width, in PairSums sums)
        where TRank : unmanaged where TTerm : ITerm<TRank>
    {
        uint* block = stackalloc uint[2 * RankTile.RowBlock];
        for (int panel = 0; panel < sums.Rows; panel += Panel)
        {
            for (int i = panel; i < sums.Rows; i += 2)
            {
                long* first = sums.Entries.Data + PairSums.Count(i), second = first + i;
                for (int j = panel; j <= i && j < panel + Panel; j += RankTile.RowBlock)
                {
                    SumBlock<TRank, TTerm>(left + i * stride, right + j * stride, stride, width, block);
                    AddBlock(first + j, block, i - j);
                    AddBlock(second + j, block + RankTile.RowBlock, i + 1 < sums.Rows ? i + 1 - j : 0);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddBlock(long* pairs, uint* distances, int earlierRows)
    {
        if (earlierRows >= RankTile.RowBlock)
        {
            pairs[0] += distances[0] * PairSums.PerDoubledRank;
            pairs[1] += distances[1] * PairSums.PerDoubledRank;
            pairs[2] += distances[2] * PairSums.PerDoubledRank;
            pairs[3] += distances[3] * PairSums.PerDoubledRank;
            return;
        }

        for (int b = 0; b < earlierRows; b++)
        {
            pairs[b] += distances[b] * PairSums.PerDoubledRank;
        }
    }

    // Two rows against four: eight sums for six loads, within the sixteen registers of AVX2.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void SumBlock<TRank, TTerm>(TRank* left, TRank* right, long stride, int width, uint* block)
        where TRank : unmanaged where TTerm : ITerm<TRank>
    {
        Vector<uint> a0 = default, a1 = default, a2 = default, a3 = default;
        Vector<uint> b0 = default, b1 = default, b2 = default, b3 = default;
        for (TRank* end = left + width; left < end; left += Vector<TRank>.Count, right += Vector<TRank>.Count)
        {
            Vector<TRank> a = Vector.Load(left), b = Vector.Load(left + stride);
            Vector<TRank> other = Vector.Load(right);
            a0 = TTerm.Add(a0, a, other);
            b0 = TTerm.Add(b0, b, other);
            other = Vector.Load(right + stride);
            a1 = TTerm.Add(a1, a, other);
            b1 = TTerm.Add(b1, b, other);
            other = Vector.Load(right + 2 * stride);
            a2 = TTerm.Add(a2, a, other);
            b2 = TTerm.Add(b2, b, other);
            other = Vector.Load(right + 3 * stride);
            a3 = TTerm.Add(a3, a, other);
            b3 = TTerm.Add(b3, b, other);
        }

        block[0] = Vector.Sum(a0);
        block[1] = Vector.Sum(a1);
        block[2] = Vector.Sum(a2);
        block[3] = Vector.Sum(a3);
        block[4] = Vector.Sum(b0);
        block[5] = Vector.Sum(b1);
        block[6] = Vector.Sum(b2);
        block[7] = Vector.Sum(b3);
    }

    private interface ITerm<TRank>
    {
        static abstract Vector<uint> Add(Vector<uint> sum, Vector<TRank> left, Vector<TRank> right);
    }

    private readonly struct Distance<TRank> : ITerm<TRank>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<uint> Add(Vector<uint> sum, Vector<TRank> left, Vector<TRank> right) =>
            Lanes.AddDistances(sum, left, right);
    }

    private readonly struct Product : ITerm<short>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<uint> Add(Vector<uint> sum, Vector<short> left, Vector<short> right) =>
            sum + Lanes.Products(left, right);
    }
}
