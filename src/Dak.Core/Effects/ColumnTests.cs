using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Effects;

/// <summary>Where the rows are cut in two, and what the columns' tests must allow for.</summary>
/// <param name="Autocorrelation">That of the usual column. Null if the rows are independent.</param>
/// <param name="IsSought">It was chosen from the data, and chance may have chosen it.</param>
internal readonly record struct Split(int Location, double? Autocorrelation, bool IsSought);

/// <summary>
/// Each column's means on the two sides of a split, and the p-value of Wilcoxon's test of a shift together with Ansari
/// and Bradley's of spread. An item is a tile of columns.
/// </summary>
internal readonly record struct ColumnTests(
    MatrixView Matrix, Split Split, Block<double> Averages, Block<double> Differences, Block<double> PValues) : IPart
{
    // The share of the level that goes to the test of a shift.
    private const double OfShift = 0.9;

    // Beyond this autocorrelation, the test of a column's own noise has more power than the widened one of ranks.
    private const double Slight = 0.35;

    // That test holds its level far out if so many rows count as a degree of freedom.
    private const double RowsForFreedom = 3;

    private const double CyclesPerValue = 200;

    private int Capacity => RankTile.Capacity((int)Matrix.Rows, Matrix.Columns);

    public void Compute(Call call, long? threads) => Parts<ColumnTests>.Run(
        call, this, (Matrix.Columns + Capacity - 1) / Capacity,
        Workers.For(call, threads, CyclesPerValue * Matrix.Rows * Matrix.Columns));

    public void Run(Call call, long item)
    {
        int rows = (int)Matrix.Rows;
        long first = item * Capacity;
        var ranker = new TileRanker(call.Scratch, rows, Capacity);
        Span<double> work = call.Scratch.Take<double>(rows).Span;
        Span<TiedScore> tally = call.Scratch.Take<TiedScore>(2 * rows + 1).Span;
        if (call.Failed)
        {
            return;
        }

        ranker.Rank(Matrix.SliceColumns(first, Math.Min(Capacity, Matrix.Columns - first)));
        for (int k = 0; k < ranker.Tile.Width && call.Continues(0); k++)
        {
            Matrix.CopyColumn(first + k, work);
            (Averages[first + k], Differences[first + k], double ifApart) = Compare(work);
            RankScores.Fill(ranker.Tile, k, work);
            (double shift, double spread) = RankTests(work, tally);
            shift = Math.Min(shift, ifApart);
            if (Split.Autocorrelation != null)
            {
                (shift, spread) = InDependentRows(first + k, ranker.Tile, k, work, (shift, spread));
            }

            double pValue = Math.Min(1, Math.Min(shift / OfShift, spread / (1 - OfShift)));
            PValues[first + k] = Split.IsSought && pValue > 0 ? Math.Min(1, pValue * Chances(pValue)) : pValue;
        }
    }

    // Of the sum, over the rows before the split, of the doubled ranks about their middle, or of their sizes.
    private static double RankTest(ReadOnlySpan<double> scores, int split, Span<TiedScore> tally, bool ofSizes)
    {
        int n = scores.Length, distinct = 0;
        double sum = 0;
        tally.Clear();
        for (int row = 0; row < n; row++)
        {
            int score = (int)Math.Round(n * (ofSizes ? Math.Abs(scores[row]) : scores[row]));
            tally[n + score] = new TiedScore(score, tally[n + score].Count + 1);
            sum += row < split ? score : 0;
        }

        foreach (TiedScore tied in tally)
        {
            tally[distinct] = tied;
            distinct += tied.Count > 0 ? 1 : 0;
        }

        return new PermutedSum(tally[..distinct], split).PValue(sum);
    }

    // In AR(1) noise a long sum's variance is (1 + rho) / (1 - rho) times as large.
    private static double Widened(double pValue, double rho)
    {
        double z = pValue < 1 ? PortableMath.NormalScore(-PortableMath.Log(Math.Max(pValue / 2, 1e-300))) : 0;
        return Math.Max(pValue, PortableMath.NormalTwoSided(z * Math.Sqrt((1 - rho) / (1 + rho))));
    }

    // Where the sides do not overlap ranks can say no more, so Welch's test takes over, with the freedom that two of
    // the smaller side would have. Otherwise its p-value is 1.
    private (double Average, double Difference, double PValue) Compare(Span<double> column)
    {
        int split = Split.Location;
        Span<double> values = Sides.DropMissing(column, ref split);
        double earlier = Sides.Mean(values[..split]), later = Sides.Mean(values[split..]);
        double side = later > earlier ? 1 : -1, highest = double.MinValue, lowest = double.MaxValue, variance = 0;
        for (int row = 0; row < values.Length; row++)
        {
            (double mean, double count) = row < split ? (earlier, split) : (later, values.Length - split);
            highest = row < split ? Math.Max(highest, side * values[row]) : highest;
            lowest = row < split ? lowest : Math.Min(lowest, side * values[row]);
            variance += Arithmetic.Square((values[row] - mean) / (later - earlier)) / (count * (count - 1));
        }

        bool applies = highest < lowest && variance > Order.Rounding;
        double freedom = 2.0 * (Math.Min(split, values.Length - split) - 1);
        return (Sides.Mean(values), later - earlier, applies ? Student.TwoSided(1 / Math.Sqrt(variance), freedom) : 1);
    }

    // NaN if a side has no value.
    private (double Shift, double Spread) RankTests(Span<double> column, Span<TiedScore> tally)
    {
        int split = Split.Location;
        Span<double> scores = Sides.DropMissing(column, ref split);
        return split == 0 || split == scores.Length
            ? (double.NaN, double.NaN)
            : (RankTest(scores, split, tally, ofSizes: false), RankTest(scores, split, tally, ofSizes: true));
    }

    // Slight autocorrelation only widens the laws of the rank sums. Beyond that, the column's own noise is fitted.
    private (double Shift, double Spread) InDependentRows(
        long column, in RankTile tile, int place, Span<double> work, (double Shift, double Spread) independent)
    {
        int split = Split.Location;
        RankScores.Fill(tile, place, work);
        Span<double> scores = Sides.DropMissing(work, ref split);
        double own = Sides.Memory(scores, split) - 2 / Math.Sqrt(scores.Length + 1);
        double rho = Math.Max(Split.Autocorrelation.GetValueOrDefault(), own);
        if (rho <= Slight)
        {
            return (Widened(independent.Shift, rho), Widened(independent.Spread, rho * rho));
        }

        double freedom = Math.Max(1, scores.Length / RowsForFreedom);
        Matrix.CopyColumn(column, work);
        ColumnStep step = ValueStep.Of(work, Split.Location, Against.Refitted, ofSpread: true);
        return (Math.Max(independent.Shift, Student.TwoSided(Math.Sqrt(step.Level), freedom)),
            Math.Max(independent.Spread, Student.TwoSided(Math.Sqrt(step.Spread), freedom)));
    }

    // How many independent tries the splits amount to: about z^2 log(rows / 2) (Miller and Siegmund, 1982).
    private double Chances(double pValue) =>
        Math.Min(Matrix.Rows - 3, 1 - 2 * PortableMath.Log(pValue) * PortableMath.Log(Matrix.Rows / 2.0));
}
