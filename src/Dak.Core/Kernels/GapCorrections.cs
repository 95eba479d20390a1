using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>
/// The distance kernel reads a missing rank as zero. This turns what it gives such pairs into their
/// <see cref="AdditiveFit"/>: a row that lacks a column gains that column's correction with every other row.
/// </summary>
internal readonly unsafe struct GapCorrections(Allocator memory, int rows, int capacity, Ties ties)
{
    // The rows whose corrections for one column fill a cache line. Those for a whole tile stay in the first cache.
    private const int Panel = Lanes.Widest / sizeof(int);

    // Rows that are added to the sums together, so that the mirrored writes share cache lines.
    private const int Band = 8;

    private const int Together = 4;

    private readonly AdditiveFit fit = new(memory, rows, ties);

    // By panel, column and row. Each panel ends with a column of zeros.
    private readonly Block<int> corrections = memory.Take<int>((capacity + 1L) * Lanes.RoundUp(rows, Panel));
    private readonly Block<Vector<int>> rowPairs = memory.Take<Vector<int>>(Lanes.RoundUp(rows, Panel));
    private readonly Block<long> gains = memory.Take<long>(Band * Panel);

    // For each row in turn, where in a panel the columns that it lacks begin; and where each row's list does.
    private readonly Block<ushort> lacking = memory.Take<ushort>((long)rows * capacity + 2 * Together);
    private readonly Block<int> listStarts = memory.Take<int>(rows + 1);

    public void Add<TRank>(in RankTile tile, in PairSums sums) where TRank : unmanaged
    {
        for (int column = 0; column < tile.Width; column += Vector<int>.Count)
        {
            Tabulate<TRank>(tile, column);
        }

        for (int row = 0; row < rows; row++)
        {
            listStarts[row + 1] = listStarts[row] + ListLacking<TRank>(tile, row, lacking.Data + listStarts[row]);
        }

        for (int panel = 0; panel < rows; panel += Panel)
        {
            for (int first = 0; first < rows; first += Band)
            {
                int count = Math.Min(Band, rows - first);
                for (int k = 0; k < count; k++)
                {
                    FetchPairs(first + k, panel, sums);
                    Gather(first + k, PanelAt(panel), gains.Data + k * Panel);
                }

                AddBand(first, count, panel, sums);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TakeLowest(ref ulong bits, int column, ushort* places)
    {
        for (int k = 0; k < Together; k++, bits &= bits - 1)
        {
            places[k] = (ushort)((column + BitOperations.TrailingZeroCount(bits)) * Panel);
        }
    }

    // Each row's pairs with a panel lie far from the last row's.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FetchPairs(int row, int panel, in PairSums sums)
    {
        if (row > panel)
        {
            long* pairs = sums.Entries.Data + PairSums.Count(row) + panel;
            Lanes.Prefetch(pairs);
            Lanes.Prefetch(pairs + Panel / 2);
            Lanes.Prefetch(pairs + Panel - 1);
        }
    }

    private int* PanelAt(int firstRow) => corrections.Data + firstRow * (capacity + 1L);

    private void Tabulate<TRank>(RankTile tile, int column) where TRank : unmanaged
    {
        // Two rows share each 64-bit lane while they are transposed, the even columns apart from the odd.
        fit.Load(tile, column);
        Vector<int>* pair = rowPairs.Data;
        for (int i = 0; i < tile.Rows; i += 2, pair += 2)
        {
            Vector<int> first = fit.Correction<TRank>(tile, i, column);
            Vector<int> second = fit.Correction<TRank>(tile, i + 1, column);
            pair[0] = Lanes.Interleave(Lanes.Even(first), Lanes.Even(second));
            pair[1] = Lanes.Interleave(Lanes.Odd(first), Lanes.Odd(second));
        }

        for (int panel = 0, lanes = Vector<int>.Count; panel < rows; panel += Panel)
        {
            for (int parity = 0; parity < 2; parity++)
            {
                var target = (double*)(PanelAt(panel) + (column + parity) * Panel);
                Lanes.Transpose((double*)(rowPairs.Data + panel + parity), lanes, target, Panel, Panel / 2, lanes / 2);
            }
        }
    }

    // Returns the list's length, which the column of zeros makes a multiple of Together.
    private int ListLacking<TRank>(in RankTile tile, int row, ushort* list) where TRank : unmanaged
    {
        ushort* next = list;
        for (int column = 0, width = tile.Width; column < width; column += Vector<TRank>.Count)
        {
            ulong bits = Lanes.Zeros(Vector.Load(tile.Upper<TRank>(row) + column));
            bits &= ulong.MaxValue >> Math.Max(0, 64 - (width - column));

            // Several at a time make fewer branches. The surplus is overwritten.
            ushort* end = next + BitOperations.PopCount(bits);
            for (; next < end; next += 2 * Together)
            {
                TakeLowest(ref bits, column, next);
                TakeLowest(ref bits, column, next + Together);
            }

            next = end;
        }

        new Span<ushort>(next, Together).Fill((ushort)(capacity * Panel));
        return Lanes.RoundUp((int)(next - list), Together);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Gather(int row, int* panel, long* target)
    {
        // A correction is under 4 N doubled ranks, so this many fit each of two ints.
        int most = int.MaxValue / (8 * (int)PairSums.PerDoubledRank * rows) * Together;
        ushort* end = lacking.Data + listStarts.Data[row + 1];
        for (int lane = 0; lane < Panel; lane += Vector<int>.Count, panel += Vector<int>.Count)
        {
            Vector<long> low = default, high = default;
            for (ushort* next = lacking.Data + listStarts.Data[row]; next < end;)
            {
                Vector<int> a = default, b = default;
                for (ushort* stop = next + Math.Min(most, end - next); next < stop; next += Together)
                {
                    a += Vector.Load(panel + next[0]) + Vector.Load(panel + next[1]);
                    b += Vector.Load(panel + next[2]) + Vector.Load(panel + next[3]);
                }

                low += Vector.WidenLower(a) + Vector.WidenLower(b);
                high += Vector.WidenUpper(a) + Vector.WidenUpper(b);
            }

            low.Store(target + lane);
            high.Store(target + lane + Vector<long>.Count);
        }
    }

    private void AddBand(int first, int count, int panel, in PairSums sums)
    {
        for (int k = 0; k < count && first >= panel; k++)
        {
            PairSums.Add(sums.Before(first + k)[panel..], gains.Slice(k * Panel, Math.Min(Panel, first + k - panel)));
        }

        for (int later = Math.Max(panel, first + 1); later < Math.Min(rows, panel + Panel); later++)
        {
            long* pairs = sums.Entries.Data + PairSums.Count(later) + first, gain = gains.Data + (later - panel);
            for (long* end = pairs + Math.Min(count, later - first); pairs < end; pairs++, gain += Panel)
            {
                *pairs += *gain;
            }
        }
    }
}
