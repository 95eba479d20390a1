using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>
/// Each column's mid-ranks within the segments of any partition, spread over (-1, 1). The columns are sorted once, and
/// a walk along their order then ranks all the segments together. In scratch memory.
/// </summary>
internal readonly struct SegmentRanks
{
    public readonly Features Features;

    private readonly ColumnOrders orders;

    public SegmentRanks(Call call, in MatrixView x)
    {
        orders = new ColumnOrders(call, x);
        Features = new Features(call, (int)x.Rows, (int)x.Columns);
        for (int column = 0; column < x.Columns && call.Continues(0); column++)
        {
            Spread(orders[column], Features.Scores[column]);
        }

        Features.FindComponents(call);
    }

    /// <summary>Writes the ranks of a whole column.</summary>
    public static void Spread(SortedRows sorted, Span<float> scores)
    {
        if (sorted.Count < scores.Length)
        {
            scores.Fill(float.NaN);
        }

        double unit = 1.0 / sorted.Count;
        for (int lower = 0, upper; lower < sorted.Count; lower = upper)
        {
            FetchAhead(sorted, lower, scores);
            upper = sorted.EndOfTie(lower);
            for (int place = lower; place < upper; place++)
            {
                scores[sorted[place]] = (float)((lower + upper - sorted.Count) * unit);
            }
        }
    }

    public void RankWithin(Call call, ReadOnlySpan<long> cuts)
    {
        using ScratchScope scope = call.Scope();
        var segments = new SegmentFinder(call, cuts, orders.Rows);
        Block<Tally> tallies = call.Scratch.Take<Tally>(cuts.Length + 1);
        for (int column = 0; column < orders.Columns && call.Continues(0); column++)
        {
            Span<float> scores = Features.Scores[column];
            for (int segment = 0; segment < tallies.Length; segment++)
            {
                Run run = Run.Between(cuts, segment, scores.Length);
                bool isFull = orders[column].Count == scores.Length;
                int count = isFull ? run.Rows : (int)Moments.Of(scores[run.First..run.End]).Count;
                tallies[segment] = new Tally { Lower = -count, Unit = 1f / count };
            }

            Walk(orders[column], segments, tallies.Span, scores);
        }

        Features.UpdateComponents(call);
    }

    // The rows come in no order, so in a very long column each would miss the cache.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void FetchAhead(SortedRows sorted, int place, Span<float> scores)
    {
        const int ahead = 64;
        if (place + ahead < sorted.Count)
        {
            Lanes.Prefetch(Unsafe.AsPointer(ref scores[sorted[place + ahead]]));
        }
    }

    private static void Walk(SortedRows sorted, in SegmentFinder segments, Span<Tally> tallies, Span<float> scores)
    {
        for (int first = 0, end; first < sorted.Count; first = end)
        {
            FetchAhead(sorted, first, scores);
            end = sorted.EndOfTie(first);
            if (end == first + 1)
            {
                ref Tally own = ref tallies[segments.Of(sorted[first])];
                scores[sorted[first]] = (own.Lower + 1) * own.Unit;
                own.Lower += 2;
                continue;
            }

            for (int place = first; place < end; place++)
            {
                tallies[segments.Of(sorted[place])].Tied++;
            }

            for (int place = first; place < end; place++)
            {
                ref Tally own = ref tallies[segments.Of(sorted[place])];
                if (own.Tied > 0)
                {
                    own.Score = (own.Lower + own.Tied) * own.Unit;
                    own.Lower += 2 * own.Tied;
                    own.Tied = 0;
                }

                scores[sorted[place]] = own.Score;
            }
        }
    }

    private struct Tally
    {
        // Twice the segment's values below the latest, less all of its values; and those that tie with the latest.
        public int Lower, Tied;
        public float Unit, Score;
    }

    /// <summary>The segment of any row, from a table that is small enough to stay in the cache.</summary>
    private readonly unsafe struct SegmentFinder
    {
        private const int Shift = 8;

        private readonly Block<int> firsts, ends;

        public SegmentFinder(Call call, ReadOnlySpan<long> cuts, int rows)
        {
            firsts = call.Scratch.Take<int>((rows >> Shift) + 1);
            ends = call.Scratch.Take<int>(cuts.Length + 1);
            for (int segment = 0; segment < ends.Length; segment++)
            {
                ends[segment] = segment < cuts.Length ? (int)cuts[segment] : int.MaxValue;
            }

            for (int page = 1; page < firsts.Length && !call.Failed; page++)
            {
                firsts[page] = From(firsts[page - 1], page << Shift);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Of(int row) => From(firsts.Data[row >> Shift], row);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private int From(int segment, int row)
        {
            while (row >= ends.Data[segment])
            {
                segment++;
            }

            return segment;
        }
    }
}
