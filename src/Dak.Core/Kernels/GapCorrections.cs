using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>
/// The distance kernel reads a missing rank as zero. This turns what it gives such pairs into their
/// <see cref="AdditiveFit"/>: a row that lacks a column gains that column's correction with every other row.
/// </summary>
internal readonly unsafe struct GapCorrections(Allocator memory, int rows, int capacity, Ties ties)
{
    // Rows that are added to the sums together, so that the mirrored writes share cache lines.
    private const int Band = 8;

    private const int Together = 4;

    private readonly AdditiveFit fit = new(memory, rows, ties);

    // By column and row.
    private readonly Block<int> corrections = memory.Take<int>((long)capacity * Padded(rows));
    private readonly Block<Vector<int>> rowPairs = memory.Take<Vector<int>>(Padded(rows));
    private readonly Block<long> gains = memory.Take<long>(Band * Padded(rows));
    private readonly Block<int> lacking = memory.Take<int>(capacity + 2 * Together);

    public void Add<TRank>(in RankTile tile, in PairSums sums) where TRank : unmanaged
    {
        for (int column = 0; column < tile.Width; column += Vector<int>.Count)
        {
            Tabulate<TRank>(tile, column);
        }

        for (int first = 0; first < rows; first += Band)
        {
            int count = Math.Min(Band, rows - first);
            gains.Span.Clear();
            for (int k = 0; k < count; k++)
            {
                Gather(FindLacking<TRank>(tile, first + k), gains.Data + k * Padded(rows));
            }

            AddBand(first, count, sums);
        }
    }

    private static int Padded(int rows) => Lanes.RoundUp(rows, Lanes.Widest / sizeof(int));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddWidened(long* target, Vector<int> sums)
    {
        (Vector.Load(target) + Vector.WidenLower(sums)).Store(target);
        (Vector.Load(target + Vector<long>.Count) + Vector.WidenUpper(sums)).Store(target + Vector<long>.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TakeLowest(ref ulong bits, int start, int stride, int* places)
    {
        for (int k = 0; k < Together; k++, bits &= bits - 1)
        {
            places[k] = start + BitOperations.TrailingZeroCount(bits) * stride;
        }
    }

    private void Tabulate<TRank>(RankTile tile, int column) where TRank : unmanaged
    {
        // Two rows share each 64-bit lane while they are transposed, the even columns apart from the odd.
        fit.Load(tile, column);
        Vector<int>* pair = rowPairs.Data;
        Vector<int> mean = fit.Mean, isUsed = fit.IsUsed;
        for (int i = 0; i < tile.Rows; i += 2, pair += 2)
        {
            Vector<int> first = mean + (Own<TRank>(tile, i, column) & isUsed);
            Vector<int> second = mean + (Own<TRank>(tile, i + 1, column) & isUsed);
            pair[0] = Lanes.Interleave(Lanes.Even(first), Lanes.Even(second));
            pair[1] = Lanes.Interleave(Lanes.Odd(first), Lanes.Odd(second));
        }

        for (int parity = 0, lanes = Vector<int>.Count; parity < 2; parity++)
        {
            var target = (double*)(corrections.Data + (long)(column + parity) * Padded(rows));
            Lanes.Transpose((double*)(rowPairs.Data + parity), lanes, target, Padded(rows), (rows + 1) / 2, lanes / 2);
        }
    }

    // A row's a(i) less its distance from zero. A missing row has none, so two such rows get the mean from each.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<int> Own<TRank>(RankTile tile, int row, int column) where TRank : unmanaged
    {
        Vector<int> lower = Lanes.Widen(tile.Lower<TRank>(row) + column);
        Vector<int> upper = Lanes.Widen(tile.Upper<TRank>(row) + column);
        Vector<int> fromZero = (lower + (ties == Ties.Strict ? lower : upper)) * (int)PairSums.PerDoubledRank;
        return (fit[row] - fromZero) & Vector.GreaterThan(upper, Vector<int>.Zero);
    }

    // Where the corrections of the columns that a row lacks begin.
    private ReadOnlySpan<int> FindLacking<TRank>(in RankTile tile, int row) where TRank : unmanaged
    {
        int* next = lacking.Data;
        for (int column = 0, width = tile.Width, stride = Padded(rows); column < width; column += Vector<TRank>.Count)
        {
            ulong bits = Lanes.Zeros(Vector.Load(tile.Upper<TRank>(row) + column));
            bits &= ulong.MaxValue >> Math.Max(0, 64 - (width - column));

            // Several at a time make fewer branches. The surplus is overwritten.
            int* end = next + BitOperations.PopCount(bits);
            for (int start = column * stride; next < end; next += 2 * Together)
            {
                TakeLowest(ref bits, start, stride, next);
                TakeLowest(ref bits, start, stride, next + Together);
            }

            next = end;
        }

        return lacking.Slice(0, (int)(next - lacking.Data));
    }

    private void Gather(ReadOnlySpan<int> starts, long* target)
    {
        // A correction is under 4 N doubled ranks, so this many fit an int.
        int most = (int)(int.MaxValue / (4 * PairSums.PerDoubledRank * rows)), lanes = Vector<int>.Count;
        for (; !starts.IsEmpty; starts = starts[Math.Min(most, starts.Length)..])
        {
            ReadOnlySpan<int> some = starts[..Math.Min(most, starts.Length)];
            int j = 0;
            for (; j + 3 * lanes < rows; j += 4 * lanes)
            {
                Vector<int> a = default, b = default, c = default, d = default;
                int* from = corrections.Data + j;
                foreach (int start in some)
                {
                    var four = (Vector<int>*)(from + start);
                    a += four[0];
                    b += four[1];
                    c += four[2];
                    d += four[3];
                }

                AddWidened(target + j, a);
                AddWidened(target + j + lanes, b);
                AddWidened(target + j + 2 * lanes, c);
                AddWidened(target + j + 3 * lanes, d);
            }

            for (; j < rows; j += lanes)
            {
                Vector<int> sum = default;
                int* from = corrections.Data + j;
                foreach (int start in some)
                {
                    sum += Vector.Load(from + start);
                }

                AddWidened(target + j, sum);
            }
        }
    }

    private void AddBand(int first, int count, in PairSums sums)
    {
        int stride = Padded(rows);
        for (int k = 0; k < count; k++)
        {
            PairSums.Add(sums.Before(first + k), gains.Slice(k * stride, first + k));
        }

        for (int later = first + 1; later < rows; later++)
        {
            long* pairs = sums.Entries.Data + PairSums.Count(later) + first, gain = gains.Data + later;
            for (long* end = pairs + Math.Min(count, later - first); pairs < end; pairs++, gain += stride)
            {
                *pairs += *gain;
            }
        }
    }
}
