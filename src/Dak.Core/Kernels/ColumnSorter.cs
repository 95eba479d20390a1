using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>The rows of a column in the order of their values, with the missing ones left out.</summary>
internal readonly ref struct SortedRows(ReadOnlySpan<int> entries)
{
    /// <summary>Set in the entry of a row whose value equals the one before.</summary>
    public const int Tied = int.MinValue;

    public readonly ReadOnlySpan<int> Entries = entries;

    public int Count => Entries.Length;

    /// <summary>The row at a place.</summary>
    public int this[int place] => Entries[place] & ~Tied;

    /// <summary>The place after the last value that equals this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int EndOfTie(int place)
    {
        int end = place + 1;
        while (end < Entries.Length && Entries[end] < 0)
        {
            end++;
        }

        return end;
    }

    /// <summary>Each row's Lower and Upper, as a <see cref="RankTile"/> has them.</summary>
    public void WriteRanks(Span<(int Lower, int Upper)> ranks)
    {
        ranks.Clear();
        for (int lower = 0, upper; lower < Count; lower = upper)
        {
            upper = EndOfTie(lower);
            for (int place = lower; place < upper; place++)
            {
                ranks[this[place]] = (lower, upper);
            }
        }
    }
}

/// <summary>
/// Sorts one column exactly, in linear time: by radix on the leading bits of its keys, and again wherever those tie.
/// An entry holds such bits above its row.
/// </summary>
internal readonly struct ColumnSorter(Allocator memory, int rows)
{
    private const int RowBits = 24, KeyBits = 39;
    private const int Passes = 3, NarrowDigit = 8, WideDigit = 11, FewRows = 32, ManyRows = 2048;
    private const ulong RowMask = (1 << RowBits) - 1, TieMark = 1UL << 63;

    private readonly Block<ulong> entries = memory.Take<ulong>(rows), spare = memory.Take<ulong>(rows);
    private readonly Block<int> starts = memory.Take<int>(Passes << (rows > ManyRows ? WideDigit : NarrowDigit));

    /// <summary>The result holds until the next sort.</summary>
    public SortedRows Sort(scoped in MatrixView column)
    {
        Span<ulong> sorted = entries.Span, keys = spare.Span;
        int count = 0;
        for (int row = 0; row < column.Rows; row++)
        {
            keys[count] = column.OrderKey(row, 0);
            sorted[count] = (ulong)row;
            count += keys[count] != MatrixView.MissingKey || column.IsWideInteger ? 1 : 0;
        }

        Sort(column, sorted[..count], keys[..count]);
        Span<int> order = MemoryMarshal.Cast<ulong, int>(keys)[..count];
        for (int place = 0; place < count; place++)
        {
            order[place] = (int)(sorted[place] & RowMask) | ((int)(sorted[place] >> 32) & SortedRows.Tied);
        }

        return new SortedRows(order);
    }

    private static void MarkTies(Span<ulong> equal)
    {
        for (int place = 1; place < equal.Length; place++)
        {
            equal[place] |= TieMark;
        }
    }

    // Of the entries that are equal but for so many low bits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int EndOfRun(ReadOnlySpan<ulong> sorted, int first, int lowBits)
    {
        int end = first + 1;
        while (end < sorted.Length && (sorted[end] ^ sorted[first]) >> lowBits == 0)
        {
            end++;
        }

        return end;
    }

    // The two may be one.
    private static void SortFew(ReadOnlySpan<ulong> from, Span<ulong> to)
    {
        for (int count = 0; count < from.Length; count++)
        {
            int place = count;
            ulong entry = from[count];
            for (; place > 0 && to[place - 1] > entry; place--)
            {
                to[place] = to[place - 1];
            }

            to[place] = entry;
        }
    }

    private static void Distribute(ReadOnlySpan<ulong> from, Span<ulong> to, Span<int> counts, int shift)
    {
        for (int digit = 0, start = 0; digit < counts.Length; digit++)
        {
            int count = counts[digit];
            counts[digit] = start;
            start += count;
        }

        foreach (ulong entry in from)
        {
            to[counts[(int)(entry >> shift) & (counts.Length - 1)]++] = entry;
        }
    }

    // The keys are those of the entries' rows, and are overwritten.
    private void Sort(in MatrixView column, Span<ulong> sorted, Span<ulong> keys)
    {
        ulong least = ulong.MaxValue, most = 0;
        foreach (ulong key in keys)
        {
            least = Math.Min(least, key);
            most = Math.Max(most, key);
        }

        if (least >= most)
        {
            MarkTies(sorted);
            return;
        }

        // Entries keep more bits than the radix reads, which settles most of what it leaves without the column.
        int bits = 1 + BitOperations.Log2(most - least), dropped = Math.Max(0, bits - KeyBits);
        int digit = keys.Length > ManyRows ? WideDigit : NarrowDigit;
        int unread = RowBits + Math.Max(0, bits - dropped - Passes * digit);
        for (int place = 0; place < keys.Length; place++)
        {
            keys[place] = ((keys[place] - least) >> dropped << RowBits) | (sorted[place] & RowMask);
        }

        SortEntries(keys, sorted, digit, unread);
        for (int first = 0, end; first < sorted.Length; first = end)
        {
            end = EndOfRun(sorted, first, unread);
            if (end - first > 1)
            {
                Finish(column, sorted[first..end], keys[first..end], areWhole: dropped == 0);
            }
        }
    }

    // Of entries that the radix has left together.
    private void Finish(in MatrixView column, Span<ulong> sorted, Span<ulong> keys, bool areWhole)
    {
        if (sorted.Length > FewRows)
        {
            SortAgain(column, sorted, keys);
            return;
        }

        SortFew(sorted, sorted);
        for (int first = 0, end; first < sorted.Length; first = end)
        {
            end = EndOfRun(sorted, first, RowBits);
            if (areWhole || end - first == 1)
            {
                MarkTies(sorted[first..end]);
            }
            else
            {
                SortAgain(column, sorted[first..end], keys[first..end]);
            }
        }
    }

    private void SortAgain(in MatrixView column, Span<ulong> sorted, Span<ulong> keys)
    {
        for (int place = 0; place < keys.Length; place++)
        {
            keys[place] = column.OrderKey((long)(sorted[place] & RowMask), 0);
        }

        Sort(column, sorted, keys);
    }

    private void SortEntries(Span<ulong> from, Span<ulong> to, int digit, int shift)
    {
        if (from.Length <= FewRows)
        {
            SortFew(from, to);
            return;
        }

        int values = 1 << digit;
        starts.Slice(0, Passes * values).Clear();
        Span<int> low = starts.Slice(0, values), middle = starts.Slice(values, values);
        Span<int> high = starts.Slice(2 * values, values);
        foreach (ulong entry in from)
        {
            low[(int)(entry >> shift) & (values - 1)]++;
            middle[(int)(entry >> (shift + digit)) & (values - 1)]++;
            high[(int)(entry >> (shift + 2 * digit))]++;
        }

        Distribute(from, to, low, shift);
        Distribute(to, from, middle, shift + digit);
        Distribute(from, to, high, shift + 2 * digit);
    }
}
