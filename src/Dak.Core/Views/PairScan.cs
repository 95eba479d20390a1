using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Views;

/// <summary>The paper's scan, of any similarity. Its curves are indexed by the split.</summary>
internal readonly struct PairScan
{
    /// <summary>A longer run is permuted in blocks of rows. Blocks of equal length are exchangeable too.</summary>
    public const int MostBlocks = 256;

    // The most rows from which the skewness is read. It costs their cube.
    private const int SampledRows = 64;

    private const double MostExplained = 0.999;

    public readonly Block<double> Z;

    /// <summary>The similarities summed over blocks, which leave out the last few rows.</summary>
    public readonly CentredPairs Blocks;

    /// <summary>V. It is zero if the similarity tells no rows apart.</summary>
    public readonly double Variance;

    private PairScan(Block<double> z, CentredPairs blocks, double variance)
    {
        Z = z;
        Blocks = blocks;
        Variance = variance;
    }

    /// <summary>In scratch memory.</summary>
    public static PairScan Of<TSimilarity>(Call call, TSimilarity similarity) where TSimilarity : struct, ISimilarity
    {
        int n = similarity.Rows, blockRows = (n + MostBlocks - 1) / MostBlocks;
        var pooled = new Matrix(call.Scratch, n / blockRows, n / blockRows);
        Block<double> z = call.Scratch.Take<double>(n), buffer = call.Scratch.Take<double>(n);
        Block<double> withEarlier = call.Scratch.Take<double>(n), sums = call.Scratch.Take<double>(n);
        Block<double> blockSums = call.Scratch.Take<double>(n);
        double raw = 0;
        for (int i = 1; i < n && call.Continues((double)i / n); i++)
        {
            Span<double> earlier = buffer.Slice(0, i);
            similarity.Fill(i, earlier);
            sums[i] = withEarlier[i] = Vectors.Sum(earlier);
            Vectors.Add(sums.Slice(0, i), 1, earlier);
            raw += Vectors.Dot(earlier, earlier);
            Pool(earlier, blockRows, blockSums.Span, pooled);
        }

        return call.Failed
            ? default
            : new PairScan(z, new CentredPairs(pooled), Standardize(withEarlier.Span, sums.Span, raw, z.Span));
    }

    /// <summary>The share of the sum of A^2 that a step with this z explains.</summary>
    public static double Explained(double z, int rows) => Math.Min(MostExplained, 2 * z * z / (rows * (rows - 3.0)));

    /// <summary>
    /// The log likelihood ratio of a step at each split, in scratch memory. The scan is taken as a chi-square whose
    /// variance and skewness are those that the step leaves.
    /// </summary>
    public static Block<double> Evidence<TSimilarity>(Call call, Block<double> z, TSimilarity similarity)
        where TSimilarity : struct, ISimilarity
    {
        int n = similarity.Rows;
        Block<double> evidence = call.Scratch.Take<double>(n);
        double freedom = call.Failed ? 0 : FreedomBeside(call, similarity, Order.FirstMaximum(z.Span));
        for (int t = 2; t <= n - 2 && !call.Failed; t++)
        {
            double ratio = 1 + Math.Max(0, z[t]) * Math.Sqrt(2 / freedom / (1 - Explained(z[t], n)));
            evidence[t] = freedom / 2 * (ratio - 1 - PortableMath.Log(ratio));
        }

        return evidence;
    }

    // The rows of a block are added up first, and their sum is cut into blocks once.
    private static void Pool(ReadOnlySpan<double> earlier, int blockRows, Span<double> blockSums, Matrix pooled)
    {
        int row = earlier.Length, block = row / blockRows;
        if (block >= pooled.Count)
        {
            return;
        }

        Vectors.Add(blockSums[..(block * blockRows)], 1, earlier);
        if ((row + 1) % blockRows == 0)
        {
            Span<double> sums = pooled[block];
            for (int other = 0; other < block; other++)
            {
                sums[other] = Arithmetic.Sum(blockSums.Slice(other * blockRows, blockRows));
            }

            blockSums[..row].Clear();
        }
    }

    // U-centring subtracts (sum(i) + sum(j) - overall) / (n - 2), which can be done on the totals. Returns V.
    private static double Standardize(
        ReadOnlySpan<double> withEarlier, ReadOnlySpan<double> sums, double raw, Span<double> z)
    {
        int n = sums.Length;
        double total = Vectors.Sum(sums), overall = total / (n - 1);
        double squares = raw - (Vectors.Dot(sums, sums) - total * overall / 2) / (n - 2);
        if (squares <= CentredPairs.Cancelled * raw)
        {
            return 0;
        }

        double variance = 2 * squares / (n * (n - 3.0)), pairs = 0, rows = sums[0];
        for (int t = 2; t <= n - 2; t++)
        {
            pairs += withEarlier[t - 1];
            rows += sums[t - 1];
            double within = pairs - (t - 1) * (rows - t * overall / 2) / (n - 2);
            z[t] = within * Math.Sqrt(NullCovariance.At(n, t, t) / variance);
        }

        return variance;
    }

    // From evenly spaced rows on the longer side of the split. So many rows cannot show more than their square.
    private static double FreedomBeside<TSimilarity>(Call call, TSimilarity similarity, int split)
        where TSimilarity : struct, ISimilarity
    {
        int n = similarity.Rows, first = 2 * split < n ? split : 0, side = Math.Max(split, n - split);
        int count = Math.Min(side, SampledRows);
        using ScratchScope scope = call.Scope();
        var sampled = new Matrix(call.Scratch, count, count);
        Block<double> buffer = call.Scratch.Take<double>(n);
        if (call.Failed || count < Limits.MinRows)
        {
            return 1;
        }

        for (int a = 1; a < count; a++)
        {
            int row = first + a * side / count;
            similarity.Fill(row, buffer.Slice(0, row));
            for (int b = 0; b < a; b++)
            {
                sampled[a][b] = buffer[first + b * side / count];
            }
        }

        return new CentredPairs(sampled).DegreesOfFreedom(most: count * count);
    }
}
