using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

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

    /// <summary>
    /// What each pair loses to missing values, laid out as the entries: for each column, N ranks less the column's
    /// observed count if it has both rows, and N ranks if not. Empty unless missing values are allowed.
    /// </summary>
    public Block<long> Lost;

    /// <summary>The gaps depend on time, so a scan must allow for them. GapPattern decides it.</summary>
    public bool GapsAreUneven;

    /// <summary>The rows are blocks taken from a larger sample, to which the missing pairs were fitted.</summary>
    public bool AreBlocks;

    /// <summary>Sums of zero.</summary>
    public PairSums(Allocator memory, int rows, long columns, NanPolicy policy = NanPolicy.Raise)
    {
        Rows = rows;
        Columns = columns;
        Entries = memory.Take<long>(Count(rows));
        Lost = policy == NanPolicy.Omit ? memory.Take<long>(Count(rows)) : default;
    }

    public readonly bool HasGaps => Lost.Span.ContainsAnyExcept(0);

    public readonly PairSums LostSums => new() { Rows = Rows, Columns = Columns, Entries = Lost };

    /// <summary>What a sum is divided by to give D(i,j).</summary>
    public readonly double Divisor => (double)PerRank * Rows * Columns;

    /// <summary>No two rows differ.</summary>
    public readonly bool AreZero => !Entries.Span.ContainsAnyExcept(0);

    public readonly ref long this[int i, int j] => ref Entries[i > j ? Count(i) + j : Count(j) + i];

    public static long Count(long rows) => rows * (rows - 1) / 2;

    /// <summary>The share of the data that a pair's distance rests on, for j &lt; i. It is 1 without gaps.</summary>
    public readonly double Coverage(int i, int j) => Lost.Length == 0 ? 1 : 1 - Lost[Count(i) + j] / Divisor;

    /// <summary>Writes that of row i with each earlier row from the first.</summary>
    public readonly void FillCoverage(int i, int first, Span<double> coverage)
    {
        ReadOnlySpan<long> lost = LostSums.Before(i)[first..];
        double divisor = Divisor;
        int j = 0;
        for (; j + Vector<long>.Count <= lost.Length; j += Vector<long>.Count)
        {
            (Vector<double>.One - Vector.ConvertToDouble(Vector.Create(lost[j..])) / divisor).CopyTo(coverage[j..]);
        }

        for (; j < lost.Length; j++)
        {
            coverage[j] = 1 - lost[j] / divisor;
        }
    }

    /// <summary>The mean over pairs of the squared coverage.</summary>
    public readonly double SquaredCoverage()
    {
        const int together = 512;
        Span<double> part = stackalloc double[together];
        double total = 0, divisor = Divisor;
        for (Span<long> rest = Lost.Span; !rest.IsEmpty; rest = rest[part.Length..])
        {
            part = part[..Math.Min(together, rest.Length)];
            Lanes.Convert(rest[..part.Length], 1, part);
            Vectors.Shift(part, -divisor);
            total += Vectors.Dot(part, part) / (divisor * divisor);
        }

        return Lost.Length == 0 ? 1 : total / Lost.Length;
    }

    /// <summary>The sums of row <paramref name="i"/> with each earlier row.</summary>
    public readonly Span<long> Before(int i) => Entries.Slice(Count(i), i);

    /// <summary>The sums of some of the rows, with the ranks that they have among all.</summary>
    public readonly PairSums Of(Allocator memory, PresentRows present)
    {
        var part = new PairSums(memory, present.Count, Columns, Lost.Length == 0 ? NanPolicy.Raise : NanPolicy.Omit);
        bool hasRoom = part.Entries.Length > 0 && (Lost.Length == 0 || part.Lost.Length > 0);
        for (int i = 1; i < part.Rows && hasRoom; i++)
        {
            for (int j = 0; j < i; j++)
            {
                part[i, j] = this[present[i], present[j]];
                if (Lost.Length > 0)
                {
                    // Losses are shares of the divisor, which counts the rows.
                    part.LostSums[i, j] = (long)((Int128)LostSums[present[i], present[j]] * part.Rows / Rows);
                }
            }
        }

        return part;
    }

    public readonly void AddEntries(in PairSums other)
    {
        Add(Entries.Span, other.Entries.Span);
        Add(Lost.Span, other.Lost.Span);
    }

    public static void Add(Span<long> target, ReadOnlySpan<long> source)
    {
        int k = 0;
        for (; k + Vector<long>.Count <= source.Length; k += Vector<long>.Count)
        {
            (Vector.Create<long>(target[k..]) + Vector.Create(source[k..])).CopyTo(target[k..]);
        }

        for (; k < source.Length; k++)
        {
            target[k] += source[k];
        }
    }
}
