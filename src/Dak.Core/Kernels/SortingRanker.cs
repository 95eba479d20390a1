using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>Ranks one column by a radix sort of exact keys: for long columns, and for integers beyond 2^53.</summary>
internal readonly struct SortingRanker(Allocator memory, int rows)
{
    private const int Digits = 256;

    private readonly Block<Entry> entries = memory.Take<Entry>(2L * rows);
    private readonly Block<int> starts = memory.Take<int>(sizeof(ulong) * Digits);

    public void Rank(in MatrixView x, int column, in RankTile tile, ref bool gaps)
    {
        Span<Entry> sorted = entries.Slice(0, tile.Rows), spare = entries.Slice(tile.Rows, tile.Rows);
        Span<int> counts = starts.Span;
        counts.Clear();
        for (int i = 0; i < sorted.Length; i++)
        {
            ulong key = x.OrderKey(i, column);
            sorted[i] = new Entry(key, i);
            for (int place = 0; place < sizeof(ulong); place++)
            {
                counts[place * Digits + (byte)(key >> (8 * place))]++;
            }
        }

        for (int place = 0; place < sizeof(ulong); place++)
        {
            Span<int> digitCounts = counts.Slice(place * Digits, Digits);
            if (digitCounts[(byte)(sorted[0].Key >> (8 * place))] < sorted.Length)
            {
                Distribute(sorted, spare, digitCounts, 8 * place);
                Span<Entry> previous = sorted;
                sorted = spare;
                spare = previous;
            }
        }

        for (int lower = 0, upper = 0; lower < sorted.Length; lower = upper)
        {
            while (upper < sorted.Length && sorted[upper].Key == sorted[lower].Key)
            {
                upper++;
            }

            bool missing = sorted[lower].Key == MatrixView.MissingKey && !x.IsWideInteger;
            gaps |= missing;
            foreach (Entry entry in sorted[lower..upper])
            {
                tile[entry.Row, column] = missing ? (0, 0) : (lower, upper);
            }
        }
    }

    private static void Distribute(ReadOnlySpan<Entry> from, Span<Entry> to, Span<int> counts, int shift)
    {
        int start = 0;
        for (int digit = 0; digit < counts.Length; digit++)
        {
            int count = counts[digit];
            counts[digit] = start;
            start += count;
        }

        foreach (Entry entry in from)
        {
            to[counts[(byte)(entry.Key >> shift)]++] = entry;
        }
    }

    private readonly record struct Entry(ulong Key, int Row);
}
