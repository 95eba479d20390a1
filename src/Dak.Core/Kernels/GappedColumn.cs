namespace Dak.Core;

/// <summary>
/// The pair distances of a column with missing values. Observed pairs keep their rank distance. A pair with a
/// missing member gets a(i) + a(j), the additive fit to the observed distances. The scan removes every additive
/// term, so this is U-centring over the observed rows: a gap carries no evidence, wherever gaps fall.
/// </summary>
internal struct GappedColumn
{
    private Block<long> ranks, tied, observed, fit;
    private int rows;

    public static bool TryCreate(ref Call call, ref Arena arena, int rows, out GappedColumn column)
    {
        column = new GappedColumn { rows = rows };
        return call.Allocate(ref arena, rows, out column.ranks) && call.Allocate(ref arena, rows, out column.tied)
            && call.Allocate(ref arena, rows, out column.observed) && call.Allocate(ref arena, rows, out column.fit);
    }

    /// <summary>False when fewer than four values were observed, which leaves nothing after centring.</summary>
    public readonly bool TryLoad(in RankTile tile, int column, Ties ties)
    {
        long m = 0, tiedTotal = 0, total = 0;
        for (int i = 0; i < rows; i++)
        {
            (int lower, int upper) = tile[i, column];
            ranks[i] = lower + upper;
            tied[i] = ties == Ties.Strict ? upper - lower : 0;
            observed[i] = upper > 0 ? -1 : 0;
            m -= observed[i];
            tiedTotal += tied[i];
        }

        if (m < Limits.MinRows)
        {
            return false;
        }

        for (int i = 0; i < rows; i++)
        {
            // The row sum in closed form; the strict kernel takes both tie counts off each unequal pair.
            (long lower, long upper) = tile[i, column];
            fit[i] = observed[i] & (lower * upper + (m - lower) * (m - upper) - (m - tied[i]) * tied[i] - (tiedTotal - tied[i] * tied[i]));
            total += fit[i];
        }

        double perRowSum = PairSums.PerDoubledRank / (double)(m - 2), offset = total * perRowSum / (2 * (m - 1));
        double mean = total * (double)PairSums.PerDoubledRank / (2 * m * (m - 1));
        for (int i = 0; i < rows; i++)
        {
            fit[i] = (long)Math.Round(observed[i] != 0 ? fit[i] * perRowSum - offset : mean);
            ranks[i] *= PairSums.PerDoubledRank;
            tied[i] *= PairSums.PerDoubledRank;
        }

        return true;
    }

    /// <summary>Adds the distances from row <paramref name="i"/> to each earlier row.</summary>
    public readonly void AddBefore(int i, Span<long> sums)
    {
        ReadOnlySpan<long> r = ranks.Span, e = tied.Span, seen = observed.Span, a = fit.Span;
        int j = 0;
        for (; j + Vector<long>.Count <= i; j += Vector<long>.Count)
        {
            Vector<long> apart = Vector.Abs(Vector.Create(r[j..]) - Vector.Create(r[i])) - Vector.Create(e[j..]) - Vector.Create(e[i]);
            Vector<long> distance = Vector.ConditionalSelect(
                Vector.Create(seen[j..]) & Vector.Create(seen[i]), Vector.Max(apart, Vector<long>.Zero), Vector.Create(a[j..]) + Vector.Create(a[i]));
            (Vector.Create<long>(sums[j..]) + distance).CopyTo(sums[j..]);
        }

        for (; j < i; j++)
        {
            long both = seen[i] & seen[j], apart = long.Abs(r[i] - r[j]) - e[i] - e[j];
            sums[j] += (both & apart & ~(apart >> 63)) | (~both & (a[i] + a[j]));
        }
    }
}
