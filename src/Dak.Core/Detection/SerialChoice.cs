using Dak.Core.Data;
using Dak.Core.Diagnostics;
using Dak.Core.Inference;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Detection;

/// <summary>Whether rows can be taken as independent. They are, unless one of three checks says otherwise.</summary>
internal static class SerialChoice
{
    // In standard deviations. Alike neighbours are what raises false alarms, so they have the lowest bar.
    private const double AlikeBar = 2.3, CycleBar = 3.3, SignBar = 5;

    /// <summary>So plainly that no search for changes need come first.</summary>
    public static bool ArePlainlyDependent(in Sample sample) => SignScore.Of(sample.Runs.Whole, 1, []) > SignBar;

    /// <param name="changes">What a search of independent rows found, among the present rows.</param>
    public static bool AreDrifting(Call call, in Sample sample, ReadOnlySpan<long> changes) =>
        !changes.IsEmpty && !sample.Runs.WholeMisleads && StepsOrDrift.DriftFitsBetter(call, sample, changes);

    /// <summary>Between those changes. A cycle of any period shows at lag 1 or at lag 2.</summary>
    public static bool AreDependentWithin(Call call, in RunSums runs, ReadOnlySpan<long> changes)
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
        return next > AlikeBar * deviation || Math.Max(-next, Math.Abs(second)) > CycleBar * deviation;
    }
}
