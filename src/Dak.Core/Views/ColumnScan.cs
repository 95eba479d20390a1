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
        Block<double> work = call.Scratch.Take<double>(2 * sums.Capacity);
        for (int first = 0; first < columns.Count && call.Continues(0); first += sums.Capacity)
        {
            sums.Start(columns.Values, first);
            for (int t = 1; t < n; t++)
            {
                sums.Advance();
                level[t] = Math.Max(level[t], Vectors.Largest(sums.Level));
                spread[t] = Math.Max(spread[t], Vectors.Largest(sums.Spread));
                Sparse[t] += columns.AreAll ? LogBayesFactor(sums.Level, n, t, columns.Total, work) : 0;
            }

            for (int row = 0; row < n && columns.AreAll; row++)
            {
                AddEnds(sums, row, work);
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

    // The sum over columns of log(1 - p + p B), where B = exp(z^2 a / (2 + 2 a)) / sqrt(1 + a) and a = t (n - t) / n.
    private static unsafe double LogBayesFactor(ReadOnlySpan<float> sums, int n, int t, long total, Block<double> work)
    {
        double p = Math.Max(MovedShare, 0.5 / total), a = (double)t * (n - t) / n;
        double offset = PortableMath.Log(p / (1 - p) / Math.Sqrt(1 + a));
        double slope = a / (2 + 2 * a) / RankSumTail.Variance(n, t);

        // log(1 + e^u) = max(u, 0) + log(1 + e^-|u|). The sums have room for a vector past their end.
        double* positives = work.Data, factors = work.Data + work.Length / 2;
        fixed (float* first = sums)
        {
            for (int column = 0; column < sums.Length; column += Vector<double>.Count)
            {
                Vector<double> sum = Vector.WidenLower(Vector.Load(first + column));
                Vector<double> logOdds = new Vector<double>(offset) + sum * sum * slope;
                Vector.MaxNative(logOdds, Vector<double>.Zero).Store(positives + column);
                (Vector<double>.One + PortableMath.Exp(-Vector.Abs(logOdds), cutoff: -40)).Store(factors + column);
            }
        }

        return sums.Length * PortableMath.Log(1 - p) + Vectors.Sum(new(positives, sums.Length))
            + LogOfProduct(new(factors, sums.Length));
    }

    // Of factors from 1 to 2, which are overwritten. Halves are multiplied together until few are left.
    private static double LogOfProduct(Span<double> factors)
    {
        for (int round = 0; round < 5; round++)
        {
            int half = factors.Length / 2;
            Vectors.Multiply(factors, factors[^half..], factors[..half]);
            factors = factors[..^half];
        }

        return PortableMath.SumOfLogs(factors);
    }

    // A missing value gets the mean.
    private unsafe void AddEnds(in RankSums sums, int row, Block<double> work)
    {
        Vector<float> mean = new(1f / ((1 << Squarings) + 1));
        double* highs = work.Data, lows = work.Data + work.Length / 2;
        for (int column = 0; column < sums.Tile.Width; column += Vector<float>.Count)
        {
            Vector<float> high = sums.Quantiles(row, column), low = Vector<float>.One - high;
            Vector<int> isMissing = Vector.Equals(high, Vector<float>.Zero);
            for (int k = 0; k < Squarings; k++)
            {
                high *= high;
                low *= low;
            }

            Lanes.StoreWidened(Vector.ConditionalSelect(isMissing, mean, high), highs + column);
            Lanes.StoreWidened(Vector.ConditionalSelect(isMissing, mean, low), lows + column);
        }

        Highs[row] += Vectors.Sum(new(highs, sums.Tile.Width));
        Lows[row] += Vectors.Sum(new(lows, sums.Tile.Width));
    }
}
