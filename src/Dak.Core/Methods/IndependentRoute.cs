using Dak.Core.Checks;
using Dak.Core.Detection;
using Dak.Core.Diagnostics;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.Methods;

/// <summary>How detect goes through independent rows.</summary>
internal static class IndependentRoute
{
    /// <summary>The changes that tests call for, in scratch memory.</summary>
    public static IndependentChanges Search(Call call, in Options options, in Sample sample)
    {
        NoPower.WarnIfTooFewRows(call, sample.Runs.Whole, options.TestAlpha());
        NoPower.WarnIfNoSplitFits(call, sample.Runs.Rows, options.MinSize);
        KeptColumns columns = sample.Columns.In(call, sample.Present);
        var reader = new RunReader(call, sample.Runs, columns, options.Draws(), options.Margin());
        var search = new ViewSearch(call.Scratch, reader, options.TestAlpha());
        var changes = new IndependentChanges(call.Scratch, search, sample.Runs.Rows, options.Margin());
        changes.FindByTests(call, options.TestAlpha());
        return changes;
    }

    public static Outcome Finish(Call call, in Options options, in Sample sample, IndependentChanges changes)
    {
        if (options.NChanges != Options.Unset && !call.Failed)
        {
            BringToCount(call, options, sample, ref changes);
        }

        Doubts.WarnIfGapsMislead(call, sample.Runs);
        if (options.Serial == Serial.Independent && !call.Failed)
        {
            Doubts.WarnIfNotIndependent(call, Autocorrelation.IsPresent(call, sample.Runs, changes.Locations));
        }

        return new Outcome(Serial.Independent, changes.InSample(call, sample), changes.PValue(call), Drifts: false);
    }

    // The strongest of those that passed come first, and then the cuts of least cost.
    private static void BringToCount(Call call, in Options options, in Sample sample, ref IndependentChanges changes)
    {
        int count = sample.Runs.Whole.AreZero ? 0 : (int)options.NChanges;
        if (sample.Runs.AreSummedAfresh)
        {
            // The costs come from the whole sample's sums, which mislead here.
            changes.FindOneByOne(call, count);
            if (changes.Locations.Length < count)
            {
                Doubts.WarnOfNoRoomBesideGaps(call, changes.Locations.Length);
            }
        }

        Findings found = changes.InSample(call, sample);
        Block<long> locations = call.Failed || count == found.Count
            ? default
            : GivenCount.Complete(call, ref found, sample.Runs.Whole, sample.Present, count, (int)options.MinSize);
        foreach (ref long location in locations.Span)
        {
            location = sample.Present.Before((int)location);
        }

        if (count != changes.Locations.Length)
        {
            changes.StartFrom(call, locations.Span);
        }
    }
}
