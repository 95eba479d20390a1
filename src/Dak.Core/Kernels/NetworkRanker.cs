using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>
/// Ranks columns, one a lane, by a sorting network. A key is an integer that orders as the value does, with the row in
/// place of its last bits. Values that differ in those bits alone are left to another ranker.
/// </summary>
internal unsafe struct NetworkRanker
{
    private const int UpperShift = 16;

    private readonly Vector<long>* keys, sortedRanks, exactKeys;

    // Lower and Upper in one int, by group and row.
    private readonly Vector<int>* ranks;
    private readonly int rows, paddedKeys;
    private readonly long rowMask;
    private ColumnGroup group;

    public NetworkRanker(Allocator memory, int rows)
    {
        this.rows = rows;
        paddedKeys = SortingNetwork<long>.Padded(rows);
        rowMask = paddedKeys - 1;
        group = new ColumnGroup(memory, rows);
        keys = memory.Take<Vector<long>>(2L * paddedKeys + 7L * rows).Data;
        sortedRanks = keys + 2 * paddedKeys;
        exactKeys = sortedRanks + rows;
        ranks = (Vector<int>*)(sortedRanks + 3 * rows);
        for (int half = 0; half < 2 && keys != null; half++)
        {
            SortingNetwork<long>.Pad(keys + half * paddedKeys, rows);
        }
    }

    private static int Half => Vector<long>.Count;

    private static int RowShift => 32 + BitOperations.Log2((uint)ColumnGroup.Width);

    private readonly Vector<long> MissingKey => new(long.MaxValue & ~rowMask);

    /// <inheritdoc cref="CountingRanker.TryRank"/>
    public bool TryRank<TRank>(in MatrixView x, int column, in RankTile tile, ref bool gaps)
        where TRank : unmanaged, IBinaryInteger<TRank>
    {
        int end = (int)Math.Min(x.Columns, column + Vector<TRank>.Count);
        for (int first = column; first < end; first += ColumnGroup.Width)
        {
            if (!group.TryRead(x, first))
            {
                return false;
            }

            bool areWhole = LoadKeys();
            var target = (int*)(ranks + (first - column) / ColumnGroup.Width * rows);
            for (int half = 0; half < 2 && first + half * Half < end; half++)
            {
                if (!TryRankHalf(half, areWhole, target + half * Half, ref gaps))
                {
                    return false;
                }
            }
        }

        for (int i = 0; i < rows; i++)
        {
            Lanes.Pack<TRank>(ranks + i, rows).Store(tile.Lower<TRank>(i) + column);
            Lanes.Pack<TRank>(ranks + i, rows, UpperShift).Store(tile.Upper<TRank>(i) + column);
        }

        return true;
    }

    // Sign and size become two's complement, so the two zeros are equal.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> OrderKey(Vector<double> values, Vector<long> missing)
    {
        Vector<long> bits = Vector.AsVectorInt64(values), size = bits & new Vector<long>(long.MaxValue);
        Vector<long> key = Vector.ConditionalSelect(Vector.LessThan(bits, Vector<long>.Zero), -size, size);
        return Vector.ConditionalSelect(Vector.AsVectorInt64(Vector.IsNaN(values)), missing, key);
    }

    // True if the keys have lost nothing.
    private readonly bool LoadKeys()
    {
        Vector<long> mask = new(rowMask), missing = MissingKey, lost = default, row = default;
        Vector<long>* first = keys, second = keys + paddedKeys;
        byte* values = group.First;
        for (long stride = group.Stride, i = 0, count = rows; i < count; i++, values += stride, row += Vector<long>.One)
        {
            ColumnGroup.PrefetchAfter((double*)values);
            Vector<long> a = OrderKey(Vector.Load((double*)values), missing);
            Vector<long> b = OrderKey(Vector.Load((double*)values + Half), missing);
            first[i] = Vector.AndNot(a, mask) | row;
            second[i] = Vector.AndNot(b, mask) | row;
            lost |= a | b;
        }

        return (lost & mask) == Vector<long>.Zero;
    }

    private readonly bool TryRankHalf(int half, bool areWhole, int* target, ref bool gaps)
    {
        Vector<long>* sorted = keys + half * paddedKeys;
        SortingNetwork<long>.Sort(sorted, rows);
        bool hasGaps = Vector.GreaterThanOrEqualAny(sorted[rows - 1], MissingKey);
        gaps |= hasGaps;
        if ((hasGaps || !TryFindDistinctRanks(sorted)) && FindRanks(sorted) && !areWhole && !TiesAreTrue(sorted, half))
        {
            return false;
        }

        // Each entry has its place in the target above its ranks.
        var entry = (int*)sortedRanks;
        for (int* end = (int*)(sortedRanks + rows); entry < end; entry += 4)
        {
            target[(uint)entry[1]] = entry[0];
            target[(uint)entry[3]] = entry[2];
        }

        return true;
    }

    // Without ties or gaps, a key's ranks are its place and the next.
    private readonly bool TryFindDistinctRanks(Vector<long>* sorted)
    {
        Vector<long> mask = new(rowMask), previous = new(long.MinValue), step = new(1 | (1 << UpperShift));
        Vector<long> entry = (Vector<long>.Indices << 32) | new Vector<long>(1 << UpperShift);
        int rowShift = RowShift;
        for (Vector<long>* found = sortedRanks, end = found + rows; found < end; found++, sorted++, entry += step)
        {
            Vector<long> key = Vector.AndNot(*sorted, mask);
            if (Vector.EqualsAny(key, previous))
            {
                return false;
            }

            *found = entry | ((*sorted & mask) << rowShift);
            previous = key;
        }

        return true;
    }

    // True if any observed values tie.
    private readonly bool FindRanks(Vector<long>* sorted)
    {
        Vector<long>* found = sortedRanks;
        Vector<long> mask = new(rowMask), missing = MissingKey, previous = new(long.MinValue);
        Vector<long> place = default, lower = default, ties = default;
        for (int k = 0, count = rows; k < count; k++, place += Vector<long>.One)
        {
            Vector<long> key = Vector.AndNot(sorted[k], mask);
            found[k] = lower = Vector.ConditionalSelect(Vector.Equals(key, previous), lower, place);
            ties |= (place - lower) & Vector.LessThan(key, missing);
            previous = key;
        }

        Vector<long> upper = place, lanes = Vector<long>.Indices << 32;
        int rowShift = RowShift;
        for (int k = rows - 1; k >= 0; k--)
        {
            upper = Vector.ConditionalSelect(Vector.Equals(found[k], lower), upper, lower);
            lower = found[k];
            Vector<long> both = (lower | (upper << UpperShift)) & Vector.LessThan(sorted[k], missing);
            found[k] = both | ((sorted[k] & mask) << rowShift) | lanes;
        }

        return ties != Vector<long>.Zero;
    }

    private readonly bool TiesAreTrue(Vector<long>* sorted, int half)
    {
        Vector<long>* exact = exactKeys;
        byte* values = group.First + half * Vector<byte>.Count;
        for (int i = 0; i < rows; i++, values += group.Stride)
        {
            exact[i] = OrderKey(Vector.Load((double*)values), MissingKey);
        }

        // Where the keys are equal but for their rows, so must the exact ones be.
        Vector<long>* inOrder = exact + rows;
        for (long k = 0, count = (long)rows * Half, mask = rowMask; k < count; k++)
        {
            ((long*)inOrder)[k] = ((long*)exact)[(((long*)sorted)[k] & mask) * Half + (k & (Half - 1))];
        }

        Vector<long> differences = default, rowBits = new(rowMask);
        for (int k = 1; k < rows; k++)
        {
            Vector<long> difference = inOrder[k] ^ inOrder[k - 1];
            differences |= difference & Vector.Equals(Vector.AndNot(difference, rowBits), Vector<long>.Zero);
        }

        return differences == Vector<long>.Zero;
    }
}
