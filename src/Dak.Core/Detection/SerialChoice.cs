using Dak.Core.Data;
using Dak.Core.Diagnostics;
using Dak.Core.Inference;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Views;

namespace Dak.Core.Detection;

/// <summary>
/// How plainly neighbouring rows are alike, or unlike. Chance alone gives slight dependence now and then.
/// </summary>
internal enum Dependence
{
    None,
    Slight,
    Clear,
}

/// <summary>Whether rows can be taken as independent. They are, unless one of three checks says otherwise.</summary>
internal static class SerialChoice
{
    // In standard deviations. Alike neighbours are what raises false alarms, so they have the lowest bar.
    private const double AlikeBar = 2.3, CycleBar = 3.3, ClearBar = 4, SignBar = 5;

    /// <summary>So plainly that no search for changes need come first.</summary>
    public static bool ArePlainlyDependent(in Sample sample) => SignScore.Of(sample.Runs.Whole, 1, []) > SignBar;

    /// <summary>Drift can take the place of some change that the paper's view found.</summary>
    /// <param name="changes">What a search of independent rows found.</param>
    public static bool AreDrifting(Call call, in Sample sample, in IndependentChanges changes)
    {
        using ScratchScope scope = call.Scope();
        (Block<long> steps, Block<long> known) = changes.Divide(call, sample, new(View.Plain, default, 0));
        return steps.Length > 0 && !sample.Runs.WholeMisleads
            && StepsOrDrift.DriftFitsBetter(call, sample.Whole, sample.Present, steps, known, leastDoubt: 0);
    }

    /// <summary>Between the changes. A cycle of any period shows at lag 1 or at lag 2.</summary>
    public static Dependence Within(Call call, in RunSums runs, ReadOnlySpan<long> changes)
    {
        using ScratchScope scope = call.Scope();
        var pairs = new CentredDistances(call.Scratch, runs.Rows);
        double next = 0, second = 0, variance = 0;
        for (int segment = 0; segment <= changes.Length; segment++)
        {
            using ScratchScope inner = call.Scope();
            Run run = Run.Between(changes, segment, runs.Rows);
            SummedRun own = run.Rows < Limits.MinRows ? default : runs.Of(call, run);
            if (run.Rows >= Limits.MinRows && !call.Failed)
            {
                pairs.Load(own.Sums, own.Run);
                NeighbourLikeness likeness = NeighbourLikeness.Of(pairs);
                next += likeness.Value;
                variance += likeness.Variance;
                second += NeighbourLikeness.Of(pairs, lag: 2).Value;
            }
        }

        double deviation = Math.Sqrt(variance);
        double largest = Math.Max(Math.Abs(next), Math.Abs(second));
        return largest > ClearBar * deviation ? Dependence.Clear
            : next > AlikeBar * deviation || largest > CycleBar * deviation ? Dependence.Slight
            : Dependence.None;
    }
}
