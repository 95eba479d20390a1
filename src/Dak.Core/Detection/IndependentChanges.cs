using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Detection;

/// <summary>
/// Judges changes in independent rows, each by the permutation test of the rows between its neighbours.
/// </summary>
internal static class IndependentChanges
{
    /// <summary>In scratch memory.</summary>
    /// <param name="changes">Among the present rows.</param>
    /// <param name="prunes">
    /// Drop, weakest first, those that fail: they were cut before their neighbours were known.
    /// </param>
    public static Findings Judge(
        Call call, in Sample sample, ref PermutationRunTest test, Span<long> changes, double alpha, bool prunes)
    {
        var found = new Findings(call.Scratch, changes.Length);
        for (int change = 0; change < changes.Length && call.ContinuesOuter((double)change / changes.Length); change++)
        {
            found.Add(JudgeOne(call, sample, ref test, changes, change, alpha));
        }

        while (prunes && !call.Failed && found.Count > 0 && found.Items[found.Weakest].PValue > alpha)
        {
            int dropped = found.Weakest;
            found.RemoveAt(dropped);
            changes[(dropped + 1)..].CopyTo(changes[dropped..]);
            changes = changes[..^1];
            int last = Math.Min(dropped, changes.Length - 1);
            for (int change = Math.Max(0, dropped - 1); change <= last && !call.Failed; change++)
            {
                found.RemoveAt(change);
                found.Add(JudgeOne(call, sample, ref test, changes, change, alpha));
            }
        }

        return found;
    }

    private static Finding JudgeOne(
        Call call, in Sample sample, ref PermutationRunTest test, ReadOnlySpan<long> changes, int change, double alpha)
    {
        int rows = sample.Runs.Rows;
        var run = new Run(Run.Between(changes, change, rows).First, Run.Between(changes, change + 1, rows).End);
        Located place = Interval(call, sample.Runs, run, (int)changes[change] - run.First);
        place = new Located(run.First + place.Location, run.First + place.Low, run.First + place.High);
        return Finding.WithPValue(sample.InSample(place), test.FullPValue(call, run, alpha));
    }

    // Within the run. Beyond noise, the step at t explains the energy W(t) t (n - t) / (2 n).
    private static Located Interval(Call call, in RunSums runs, Run run, int split)
    {
        int n = run.Rows;
        if (split < Splits.LeastMargin || split > n - Splits.LeastMargin)
        {
            return new Located(split, 1, n - 1);
        }

        using ScratchScope scope = call.Scope();
        SummedRun own = runs.Of(call, run);
        var curve = new ScanCurve(call.Scratch, n);
        Block<double> energies = call.Scratch.Take<double>(n - 3);
        if (call.Failed)
        {
            return new Located(split, split, split);
        }

        curve.Compute(own.Sums, own.Run);
        for (int t = 2; t <= n - 2; t++)
        {
            energies[t - 2] = curve.StatisticAt(t) * t * (n - t) / (2 * n);
        }

        double noise = Scatter(curve.Pairs, new Run(0, split), split) + Scatter(curve.Pairs, new Run(split, n), split);
        return Located.Around(split, Splits.LeastMargin, energies.Span, noise / (n - 2));
    }

    // The sum of squares, about their mean, of a side's rows' products -A u / 2 with the unit contrast u of the step.
    private static double Scatter(in CentredDistances pairs, Run side, int split)
    {
        int n = pairs.Rows;
        double scale = Math.Sqrt((double)split * (n - split) / n) * pairs.Unit / 2, total = 0, squares = 0;
        for (int i = side.First; i < side.End; i++)
        {
            double product = 0;
            for (int j = 0; j < n; j++)
            {
                product += i == j ? 0 : pairs.Centred(i, j) * scale / (j < split ? split : split - n);
            }

            total += product;
            squares += product * product;
        }

        return Math.Max(0, squares - Arithmetic.Square(total) / side.Rows);
    }
}
