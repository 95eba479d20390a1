using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Detection;

/// <summary>
/// Lone rows that lie far from the rows on both sides of them, as the first row after a change does not.
/// </summary>
internal static class WildRows
{
    /// <summary>Fewer rows do not show what is usual.</summary>
    public const int LeastRows = 12;

    // The bar is this many times as far above the median as the ninth decile is: 6.4 deviations of a normal law.
    private const double Deciles = 5, LeastRatio = 1.25;

    // Rows that move slowly show a wild one best beside the next row, and noisy rows beside several.
    private static ReadOnlySpan<int> Neighbours => [1, 8];

    /// <summary>Marks them among the present rows.</summary>
    public static void Mark(Call call, in PairSums sums, PresentRows present, Span<bool> isWild)
    {
        using ScratchScope scope = call.Scope();
        Span<double> scores = call.Scratch.Take<double>(present.Count).Span;
        Block<bool> marks = call.Scratch.Take<bool>(present.Count);
        if (call.Failed || present.Count < LeastRows)
        {
            return;
        }

        foreach (int neighbours in Neighbours)
        {
            for (int number = 0; number < scores.Length; number++)
            {
                var before = new Run(Math.Max(0, number - neighbours), number);
                var after = new Run(number + 1, Math.Min(scores.Length, number + 1 + neighbours));
                scores[number] = Math.Min(
                    FromCentre(sums, present, number, before, neighbours),
                    FromCentre(sums, present, number, after, neighbours));
            }

            if (!MarkLone(call, scores, marks.Span))
            {
                break;
            }
        }

        for (int number = 0; number < marks.Length; number++)
        {
            isWild[present[number]] |= marks[number];
        }
    }

    /// <summary>
    /// Marks the rows whose scores stand out alone, and overwrites the scores. False if most are 0: such rows repeat a
    /// neighbour, and those that do not are the series' own events.
    /// </summary>
    public static bool MarkLone(Call call, Span<double> scores, Span<bool> isWild)
    {
        using ScratchScope scope = call.Scope();
        Span<double> work = call.Scratch.Copy<double>(scores).Span;
        double median = call.Failed ? 0 : Order.Median(work);
        if (median <= 0)
        {
            return false;
        }

        // In a busy stretch it takes more to be wild.
        Order.RunningMedian(scores, reach: 7, work);
        for (int number = 0; number < scores.Length; number++)
        {
            scores[number] /= Math.Max(work[number], median);
        }

        MarkHigh(scores, work, isWild);
        return true;
    }

    // The squared distance from a row to the mean of some others, less what the noise of that mean adds beyond the
    // usual. Infinite if an end of the sample leaves too few of them.
    private static double FromCentre(in PairSums sums, PresentRows present, int number, Run others, int wanted)
    {
        if (others.Rows < Math.Min(wanted, LeastRows / 2 - 1))
        {
            return double.PositiveInfinity;
        }

        double across = 0, within = 0;
        for (int i = others.First; i < others.End; i++)
        {
            across += sums[present[number], present[i]];
            for (int j = others.First; j < i; j++)
            {
                within += sums[present[i], present[j]];
            }
        }

        return across / others.Rows - within / Math.Max(1, others.Rows * (others.Rows - 1));
    }

    private static void MarkHigh(ReadOnlySpan<double> scores, Span<double> work, Span<bool> isWild)
    {
        scores.CopyTo(work);
        double median = Order.Median(work);
        double bar = Math.Max(median + Deciles * (Order.Quantile(work, 0.9) - median), LeastRatio * median);
        for (int number = 0; number < scores.Length; number++)
        {
            // Two or three such rows together are a short segment.
            double halfway = (median + scores[number]) / 2;
            isWild[number] |= scores[number] > bar && (number == 0 || scores[number - 1] < halfway)
                && (number == scores.Length - 1 || scores[number + 1] < halfway);
        }
    }
}
