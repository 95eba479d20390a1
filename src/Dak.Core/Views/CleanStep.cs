using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Search;

namespace Dak.Core.Views;

/// <summary>
/// Ranks cannot place a huge step in one column if a row beside it happens to be the extreme of its side. Values can.
/// </summary>
internal static class CleanStep
{
    // Median absolute deviations between the sides' medians: four standard deviations of a normal law.
    private const double Huge = 6;

    /// <summary>
    /// The split within the interval that leaves the fewest values nearer to the other side's median. If the step is
    /// not huge, the place stays as it is.
    /// </summary>
    /// <param name="place">Counted from the column's first row.</param>
    public static Located Relocate(Call call, in MatrixView column, Located place)
    {
        using ScratchScope scope = call.Scope();
        int rows = (int)column.Rows, split = place.Location;
        var work = new Matrix(call.Scratch, 2, rows);
        if (call.Failed || place.Low == place.High)
        {
            return place;
        }

        Span<double> values = work[0];
        for (int row = 0; row < rows; row++)
        {
            values[row] = work[1][row] = Math.Clamp(column.Value(row, 0), -1e300, 1e300);
        }

        Span<double> observed = Sides.DropMissing(work[1], ref split);
        if (split == 0 || split == observed.Length)
        {
            return place;
        }

        (double before, double noiseBefore) = MedianAndDeviation(observed[..split]);
        (double after, double noiseAfter) = MedianAndDeviation(observed[split..]);
        if (Math.Abs(after - before) <= Huge * Math.Max(noiseBefore, noiseAfter))
        {
            return place;
        }

        // Of splits that do equally well, the one nearest to the ranks' own.
        int best = place.Low, misplaced = 0, fewest = 0;
        for (int t = place.Low + 1; t <= place.High; t++)
        {
            double lean = Math.Abs(values[t - 1] - before) - Math.Abs(values[t - 1] - after);
            misplaced += lean > 0 ? 1 : lean < 0 ? -1 : 0;
            bool isNearer = Math.Abs(t - place.Location) < Math.Abs(best - place.Location);
            if (misplaced < fewest || (misplaced == fewest && isNearer))
            {
                best = t;
                fewest = misplaced;
            }
        }

        return place with { Location = best };
    }

    private static (double Median, double Deviation) MedianAndDeviation(Span<double> values)
    {
        double median = Order.Median(values);
        foreach (ref double value in values)
        {
            value = Math.Abs(value - median);
        }

        return (median, Order.Median(values));
    }
}
