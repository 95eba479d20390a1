namespace Dak.Core;

/// <summary>
/// The pair matrix as integers: for rows i &gt; j, the sum over columns of |r(i,k) - r(j,k)|, in units of
/// 1 / <see cref="PerRank"/>. Integers add exactly, so no result depends on how the columns were divided.
/// </summary>
internal struct PairSums
{
    /// <summary>Units in a doubled rank. Only the fitted distances of missing values use the fraction.</summary>
    public const long PerDoubledRank = 4096;

    public const long PerRank = 2 * PerDoubledRank;

    public int Rows;
    public long Columns;

    /// <summary>The lower triangle, row by row.</summary>
    public Block<long> Entries;

    /// <summary>What a sum is divided by to give D(i,j).</summary>
    public readonly double Divisor => (double)PerRank * Rows * Columns;

    /// <summary>No two rows differ.</summary>
    public readonly bool AreZero => !Entries.Span.ContainsAnyExcept(0);

    public readonly ref long this[int i, int j] => ref Entries[i > j ? Count(i) + j : Count(j) + i];

    public static long Count(long rows) => rows * (rows - 1) / 2;

    public static bool TryCreate(ref Call call, ref Arena arena, int rows, long columns, out PairSums sums)
    {
        sums = new PairSums { Rows = rows, Columns = columns };
        return call.Allocate(ref arena, Count(rows), out sums.Entries);
    }

    /// <summary>The sums of row <paramref name="i"/> with each earlier row.</summary>
    public readonly Span<long> Before(int i) => Entries.Slice(Count(i), i);

    public readonly void AddEntries(in PairSums other)
    {
        Span<long> target = Entries.Span, source = other.Entries.Span;
        for (int k = 0; k < target.Length; k++)
        {
            target[k] += source[k];
        }
    }
}
