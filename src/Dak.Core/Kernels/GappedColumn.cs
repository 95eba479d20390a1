using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>
/// The pair distances of a column with missing values. Observed pairs keep their rank distance. A pair with a
/// missing member gets a(i) + a(j), the additive fit to the observed distances. The scan removes every additive
/// term, so this is U-centring over the observed rows: a gap carries no evidence, wherever gaps fall.
/// </summary>
internal readonly unsafe struct GappedColumn(Allocator memory, int rows)
{
    private readonly Block<long> ranks = memory.Take<long>(Padded(rows));
    private readonly Block<long> tied = memory.Take<long>(Padded(rows));
    private readonly Block<long> observed = memory.Take<long>(Padded(rows));
    private readonly Block<long> fit = memory.Take<long>(Padded(rows));
    private readonly Block<long> correction = memory.Take<long>(Padded(rows));

    // The missing rows, and then -1.
    private readonly Block<int> missing = memory.Take<int>(rows + 1);

    public static int Padded(int rows) => Lanes.RoundUp(rows, Vector<long>.Count);

    /// <summary>False when fewer than four values were observed, which leaves nothing after centring.</summary>
    public bool TryLoad<TRank>(RankTile tile, int column, Ties ties) where TRank : unmanaged, IBinaryInteger<TRank>
    {
        // Lower and Upper wait in the first two buffers until the vector loops replace them.
        long* r = ranks.Data, e = tied.Data;
        int gaps = 0, padded = Padded(rows);
        for (int i = 0; i < tile.Rows; i++)
        {
            long upper = long.CreateTruncating(tile.Upper<TRank>(i)[column]);
            r[i] = long.CreateTruncating(tile.Lower<TRank>(i)[column]);
            e[i] = upper;

            // Without a branch: the next row overwrites this entry unless the row is missing.
            missing.Data[gaps] = i;
            gaps += upper == 0 ? 1 : 0;
        }

        missing[gaps] = -1;
        double m = rows - gaps;
        if (m < Limits.MinRows)
        {
            return false;
        }

        // Row sums in closed form; the strict kernel takes both tie counts off each unequal pair. All are whole
        // numbers below 2^53, so the order of adding does not matter.
        Vector<long> strict = new(ties == Ties.Strict ? -1 : 0);
        Vector<double> count = new(m), totals = default, tiedTotals = default;
        for (int i = 0; i < padded; i += Vector<long>.Count)
        {
            Vector<long> lower = Vector.Load(r + i), upper = Vector.Load(e + i);
            Vector<long> seen = Vector.GreaterThan(upper, Vector<long>.Zero);
            Vector<double> l = Lanes.ToDouble(lower), u = Lanes.ToDouble(upper);
            Vector<double> same = (u - l) & Vector.AsVectorDouble(strict);
            Vector<double> rowSum = l * u + (count - l) * (count - u) - (count - same - same) * same;
            rowSum &= Vector.AsVectorDouble(seen);
            totals += rowSum;
            tiedTotals += same;
            rowSum.Store((double*)fit.Data + i);
            seen.Store(observed.Data + i);
            ((lower + upper) * PairSums.PerDoubledRank).Store(r + i);
            (((upper - lower) & strict) * PairSums.PerDoubledRank).Store(e + i);
        }

        double tiedTotal = Vector.Sum(tiedTotals);
        double total = Vector.Sum(totals) - m * tiedTotal;
        double perRowSum = PairSums.PerDoubledRank / (m - 2);
        Vector<double> offset = new(total * perRowSum / (2 * (m - 1)));
        Vector<long> mean = Lanes.Round(new(total * PairSums.PerDoubledRank / (2 * m * (m - 1))));
        for (int i = 0; i < padded; i += Vector<long>.Count)
        {
            Vector<long> seen = Vector.Load(observed.Data + i);
            Vector<double> rowSum = Vector.Load((double*)fit.Data + i) - new Vector<double>(tiedTotal);
            Vector<long> own = Lanes.Round(rowSum * perRowSum - offset);
            Vector.ConditionalSelect(seen, own, mean).Store(fit.Data + i);
            (mean + ((own - Vector.Load(r + i) + Vector.Load(e + i)) & seen)).Store(correction.Data + i);
        }

        return true;
    }

    /// <summary>
    /// The vector kernel reads a missing rank as zero. Entries (i,j) and (j,i) of this padded square matrix together
    /// get what turns its distance for that pair into the fitted one.
    /// </summary>
    public void AddCorrections(Block<long> matrix)
    {
        int padded = Padded(rows);
        for (int k = 0; missing[k] >= 0; k++)
        {
            long* target = (long*)Unsafe.AsPointer(ref matrix[(long)missing[k] * padded]);
            for (int j = 0; j < padded; j += Vector<long>.Count)
            {
                (Vector.Load(target + j) + Vector.Load(correction.Data + j)).Store(target + j);
            }
        }
    }

    /// <summary>Adds the distances from row <paramref name="i"/> to each earlier row.</summary>
    public void AddBefore(int i, Span<long> sums)
    {
        ReadOnlySpan<long> r = ranks.Span, e = tied.Span, seen = observed.Span, a = fit.Span;
        int j = 0;
        for (; j + Vector<long>.Count <= i; j += Vector<long>.Count)
        {
            Vector<long> apart = Vector.Abs(Vector.Create(r[j..]) - Vector.Create(r[i]))
                - Vector.Create(e[j..]) - Vector.Create(e[i]);
            Vector<long> distance = Vector.ConditionalSelect(
                Vector.Create(seen[j..]) & Vector.Create(seen[i]),
                Vector.Max(apart, Vector<long>.Zero),
                Vector.Create(a[j..]) + Vector.Create(a[i]));
            (Vector.Create<long>(sums[j..]) + distance).CopyTo(sums[j..]);
        }

        for (; j < i; j++)
        {
            long both = seen[i] & seen[j], apart = long.Abs(r[i] - r[j]) - e[i] - e[j];
            sums[j] += (both & apart & ~(apart >> 63)) | (~both & (a[i] + a[j]));
        }
    }
}
