using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>The pair distances of one column with missing values, which follow its <see cref="AdditiveFit"/>.</summary>
internal readonly struct GappedColumn(Allocator memory, int rows, Ties ties)
{
    private readonly Block<long> ranks = memory.Take<long>(rows);
    private readonly Block<long> tied = memory.Take<long>(rows);
    private readonly Block<long> observed = memory.Take<long>(rows);
    private readonly Block<long> fit = memory.Take<long>(rows);

    /// <param name="fits">Of the vector of columns that holds this one.</param>
    public void Load(in RankTile tile, int column, in AdditiveFit fits)
    {
        for (int i = 0; i < rows; i++)
        {
            (int lower, int upper) = tile[i, column];
            ranks[i] = (lower + upper) * PairSums.PerDoubledRank;
            tied[i] = ties == Ties.Strict ? (upper - lower) * PairSums.PerDoubledRank : 0;
            observed[i] = upper > 0 ? -1 : 0;
            fit[i] = fits[i][column % Vector<int>.Count];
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
