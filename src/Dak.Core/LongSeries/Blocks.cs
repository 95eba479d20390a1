using Dak.Core.Data;
using Dak.Core.Drift;
using Dak.Core.Numerics;

namespace Dak.Core.LongSeries;

/// <summary>A run of rows, cut into as many blocks as a window has. Their lengths differ by a row at most.</summary>
internal readonly record struct Blocks(Run Run)
{
    public const int Count = PooledWindow.MaxBlocks;

    public int BlockRows => Run.Rows / Count;

    /// <summary>As nearly centred on a row as the ends of a run allow. Blocks shrink if they must.</summary>
    public static Blocks Around(int row, int blockRows, Run within)
    {
        int length = (int)Math.Min(within.Rows, (long)Count * blockRows);
        int first = Math.Clamp(row - length / 2, within.First, within.End - length);
        return new Blocks(new Run(first, first + length));
    }

    public int Start(int block) => Run.First + (int)((long)block * Run.Rows / Count);

    /// <summary>The block that holds a row.</summary>
    public int Of(long row) => (int)(((row - Run.First + 1) * Count - 1) / Run.Rows);

    /// <summary>The mean of each block, or NaN if gaps leave it much noisier than others.</summary>
    /// <param name="series">From the run's first row.</param>
    public void Average(ReadOnlySpan<float> series, Span<double> means)
    {
        Span<double> counts = stackalloc double[Count];
        for (int block = 0; block < Count; block++)
        {
            Moments own = Moments.Of(series[(Start(block) - Run.First)..(Start(block + 1) - Run.First)]);
            counts[block] = own.Count;
            means[block] = own.Mean;
        }

        double least = Vectors.Largest<double>(counts) / 4;
        for (int block = 0; block < Count; block++)
        {
            double neighbour = Math.Max(counts[Math.Max(0, block - 1)], counts[Math.Min(Count - 1, block + 1)]);
            means[block] = counts[block] < least || IsCutShort(counts[block], neighbour) ? double.NaN : means[block];
        }
    }

    // As at the edge of a long gap: it lacks a quarter of its neighbour's values, and more than scattered gaps explain.
    private bool IsCutShort(double count, double neighbour) =>
        neighbour - count > Math.Max(neighbour / 4, 4 * Math.Sqrt(Math.Max(1, BlockRows - neighbour)));
}
