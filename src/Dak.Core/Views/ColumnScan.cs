using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Views;

/// <summary>
/// What the columns of a run show one by one. Curves are indexed by the split, and are in scratch memory.
/// </summary>
internal readonly struct ColumnScan
{
    // Shifts have this share of the level, and changes of spread the rest.
    private const double ShiftShare = 0.8;

    // The prior of the sparse shift: a column moves with this chance, by a normal amount of about its own spread.
    private const double MovedShare = 0.05;

    // The power of a rank that marks the ends of a column: it halves within a twelfth of the range.
    private const int Squarings = 3;

    /// <summary>-log of a bound on the chance that any column steps so far at the split.</summary>
    public readonly Block<double> Strongest;

    /// <summary>The log Bayes factor of a shift in some columns, were they independent. It needs them all.</summary>
    public readonly Block<double> Sparse;

    /// <summary>
    /// How much of the top of their columns each row holds, and of the bottom. These need them all too.
    /// </summary>
    public readonly Block<double> Highs, Lows;

    public ColumnScan(Call call, in KeptColumns columns)
    {
        int n = (int)columns.Values.Rows;
        Strongest = call.Scratch.Take<double>(n);
        Sparse = call.Scratch.Take<double>(n);
        Highs = call.Scratch.Take<double>(n);
        Lows = call.Scratch.Take<double>(n);

        using ScratchScope scope = call.Scope();
        var sums = new RankSums(call.Scratch, n, columns.Count);
        Block<double> level = call.Scratch.Take<double>(n), spread = call.Scratch.Take<double>(n);
        Block<double> work = call.Scratch.Take<double>(Math.Max(n, sums.Capacity));
        for (int first = 0; first < columns.Count && call.Continues(0); first += sums.Capacity)
        {
            sums.Start(columns.Values, first);
            for (int t = 1; t < n; t++)
            {
                sums.Advance();
                level[t] = Math.Max(level[t], Largest(sums.Level));
                spread[t] = Math.Max(spread[t], Largest(sums.Spread));
                Sparse[t] += columns.AreAll ? LogBayesFactor(sums.Level, n, t, columns.Total, work) : 0;
            }

            for (int column = 0; column < sums.Tile.Width && columns.AreAll; column++)
            {
                RankScores.Fill(sums.Tile, column, work.Slice(0, n));
                AddEnds(work.Slice(0, n));
            }
        }

        RankSumTail.ToSurprises(call, level.Span);
        RankSumTail.ToSurprises(call, spread.Span);
        double levelTries = PortableMath.Log(2 * columns.Total / ShiftShare);
        double spreadTries = PortableMath.Log(2 * columns.Total / (1 - ShiftShare));
        for (int t = 1; t < n && !call.Failed; t++)
        {
            Strongest[t] = Math.Max(level[t] - levelTries, spread[t] - spreadTries);
        }
    }

    /// <summary>By Bonferroni's rule, which holds however the columns depend on each other.</summary>
    public double PValue(Splits splits)
    {
        ReadOnlySpan<double> among = Strongest.Slice(splits.First, splits.Count);
        return splits.Count * PortableMath.Exp(-Math.Min(among[Order.FirstMaximum(among)], 700));
    }

    private static float Largest(ReadOnlySpan<float> sums)
    {
        float largest = 0;
        foreach (float sum in sums)
        {
            largest = float.MaxNative(largest, Math.Abs(sum));
        }

        return largest;
    }

    // The sum over columns of log(1 - p + p B), where B = exp(z^2 a / (2 + 2 a)) / sqrt(1 + a) and a = t (n - t) / n.
    private static unsafe double LogBayesFactor(ReadOnlySpan<float> sums, int n, int t, long total, Block<double> work)
    {
        double p = Math.Max(MovedShare, 0.5 / total), a = (double)t * (n - t) / n;
        double offset = PortableMath.Log(p / (1 - p) / Math.Sqrt(1 + a));
        double slope = a / (2 + 2 * a) / RankSumTail.Variance(n, t), positive = 0, product = 1;

        // log(1 + e^u) = max(u, 0) + log(1 + e^-|u|), and the logs are taken of products.
        for (int column = 0; column < sums.Length; column++)
        {
            double logOdds = offset + slope * sums[column] * sums[column];
            positive += double.MaxNative(logOdds, 0);
            work[column] = -Math.Abs(logOdds);
        }

        for (int column = 0; column < sums.Length; column += Vector<double>.Count)
        {
            PortableMath.Exp(Vector.Load(work.Data + column), cutoff: -40).Store(work.Data + column);
        }

        double logs = 0;
        for (int column = 0; column < sums.Length; column++)
        {
            product *= 1 + work[column];
            if (product > 1e100)
            {
                logs += PortableMath.Log(product);
                product = 1;
            }
        }

        return sums.Length * PortableMath.Log(1 - p) + positive + logs + PortableMath.Log(product);
    }

    // A missing value gets the mean.
    private void AddEnds(ReadOnlySpan<double> scores)
    {
        const double mean = 1.0 / ((1 << Squarings) + 1);
        for (int row = 0; row < scores.Length; row++)
        {
            double high = (1 + scores[row]) / 2, low = 1 - high;
            for (int k = 0; k < Squarings; k++)
            {
                high *= high;
                low *= low;
            }

            Highs[row] += double.IsNaN(high) ? mean : high;
            Lows[row] += double.IsNaN(low) ? mean : low;
        }
    }
}
