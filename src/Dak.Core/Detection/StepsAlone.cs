using Dak.Core.Data;
using Dak.Core.Diagnostics;
using Dak.Core.Inference;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Detection;

/// <summary>
/// The model takes changes that are too slight for it, such as those of shape, for faint drift. In a table that plainly
/// steps, a few more steps are the likelier cause, and the exact test has them.
/// </summary>
internal static class StepsAlone
{
    // In standard deviations.
    private const double Unremarkable = 2;

    /// <summary>
    /// The model has several changes and no bend, it confirms about half of the test's, and between those neighbouring
    /// rows are no more alike than others.
    /// </summary>
    public static bool Explain(Call call, in Sample sample, in Findings modelled, ReadOnlySpan<long> tested)
    {
        foreach (Finding finding in modelled.Items)
        {
            int cuts = 0;
            foreach (long location in tested)
            {
                cuts += location >= finding.Location && location < finding.Location + finding.Duration ? 1 : 0;
            }

            if (finding.Kind == ChangeKind.Slope || cuts > 1)
            {
                return false;
            }
        }

        return modelled.Count > 1 && 2 * modelled.Count + 1 >= tested.Length
            && !AreNeighboursAlike(call, sample, tested);
    }

    /// <summary>
    /// The pairs of rows show no drift that these changes leave, or have cut up. Many columns make that a keen check.
    /// </summary>
    public static bool LeaveNoDrift(Call call, in Sample sample, ReadOnlySpan<long> tested)
    {
        using ScratchScope scope = call.Scope();
        var cuts = new Buffer<long>(call.Scratch, tested.Length);
        foreach (long location in call.Failed ? [] : tested)
        {
            int cut = sample.Present.Before((int)location);
            cuts.Add(cut > (cuts.Count == 0 ? 0 : cuts[^1]) && cut < sample.Present.Count ? [cut] : []);
        }

        return !Autocorrelation.IsPresent(call, sample.Runs, cuts.Span);
    }

    private static bool AreNeighboursAlike(Call call, in Sample sample, ReadOnlySpan<long> changes)
    {
        using ScratchScope scope = call.Scope();
        var pairs = new CentredDistances(call.Scratch, sample.Runs.Rows);
        double total = 0, variance = 0;
        for (int segment = 0; segment <= changes.Length && !call.Failed; segment++)
        {
            using ScratchScope inner = call.Scope();
            Run rows = Run.Between(changes, segment, sample.Whole.Rows);
            var run = new Run(sample.Present.Before(rows.First), sample.Present.Before(rows.End));
            SummedRun own = run.Rows < Limits.MinRows ? default : sample.Runs.Of(call, run);
            if (run.Rows >= Limits.MinRows && !call.Failed)
            {
                pairs.Load(own.Sums, own.Run);
                NeighbourLikeness likeness = NeighbourLikeness.Of(pairs);
                total += likeness.Value;
                variance += likeness.Variance;
            }
        }

        return Math.Abs(total) >= Unremarkable * Math.Sqrt(variance);
    }
}
