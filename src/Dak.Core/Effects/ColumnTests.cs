using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Effects;

/// <summary>Where the rows are cut in two, and what the columns' tests must allow for.</summary>
/// <param name="IsSought">It was chosen from the data, and chance may have chosen it.</param>
internal readonly record struct Split(int Location, bool AreDependent, bool IsSought);

/// <summary>
/// Each column's means on the two sides of a split, and the p-value of Wilcoxon's test of a shift together with Ansari
/// and Bradley's of spread. An item is a tile of columns.
/// </summary>
internal readonly record struct ColumnTests(
    MatrixView Matrix, Split Split, Block<double> Averages, Block<double> Differences, Block<double> PValues) : IPart
{
    // The share of the level that goes to the test of a shift.
    private const double OfShift = 0.9;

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
            double pValue = Test(work, tally, ifApart);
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

    // Where the sides do not overlap ranks can say no more, so Student's test takes over. Otherwise its p-value is 1.
    private (double Average, double Difference, double PValue) Compare(Span<double> column)
    {
        int split = Split.Location;
        Span<double> values = Sides.DropMissing(column, ref split), before = values[..split], after = values[split..];
        double average = Sides.Mean(values), earlier = Sides.Mean(before), later = Sides.Mean(after);
        double side = later > earlier ? 1 : -1, highest = double.MinValue, lowest = double.MaxValue, squares = 0;
        for (int row = 0; row < values.Length; row++)
        {
            highest = row < split ? Math.Max(highest, side * values[row]) : highest;
            lowest = row < split ? lowest : Math.Min(lowest, side * values[row]);
            squares += Arithmetic.Square((values[row] - (row < split ? earlier : later)) / (later - earlier));
        }

        double t = Math.Sqrt((values.Length - 2.0) * split * after.Length / values.Length / squares);
        bool applies = highest < lowest && squares > Order.Rounding && values.Length > 2;
        return (average, later - earlier, applies ? Student.TwoSided(t, values.Length - 2) : 1);
    }

    // NaN if a side has no value.
    private double Test(Span<double> column, Span<TiedScore> tally, double ifApart)
    {
        int split = Split.Location;
        Span<double> scores = Sides.DropMissing(column, ref split);
        if (split == 0 || split == scores.Length)
        {
            return double.NaN;
        }

        double shift = Math.Min(RankTest(scores, split, tally, ofSizes: false), ifApart);
        double spread = RankTest(scores, split, tally, ofSizes: true);
        if (Split.AreDependent)
        {
            double memory = Math.Clamp(Sides.Memory(scores, split), 0, 1);
            double freedom = Math.Max(1, scores.Length * (1 - memory * memory) / (3 - memory * memory));
            var step = ColumnStep.AgainstOwnNoise(scores, split);
            shift = Math.Max(shift, Student.TwoSided(Math.Sqrt(step.Level), freedom));
            spread = Math.Max(spread, Student.TwoSided(Math.Sqrt(step.Spread), freedom));
        }

        return Math.Min(1, Math.Min(shift / OfShift, spread / (1 - OfShift)));
    }

    // How many independent tries the splits amount to: about z^2 log(rows / 2) (Miller and Siegmund, 1982).
    private double Chances(double pValue) =>
        Math.Min(Matrix.Rows - 3, 1 - 2 * PortableMath.Log(pValue) * PortableMath.Log(Matrix.Rows / 2.0));
}
