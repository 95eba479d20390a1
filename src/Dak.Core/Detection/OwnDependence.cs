using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.Detection;

/// <summary>
/// A few columns, or the rows' spread, can be dependent while the paper's view shows nothing. So each is checked where
/// a change was found in it.
/// </summary>
internal static class OwnDependence
{
    // In standard deviations.
    private const double MemoryBar = 3.3;

    // Log odds against drift in a few columns, if no other view and no other change speaks for steps.
    private const double ColumnDoubt = 1;

    /// <summary>Its neighbours are alike, or it drifts and was cut into steps.</summary>
    public static bool IsPresent(Call call, in Sample sample, in IndependentChanges changes)
    {
        double memory = 0, count = 0;
        foreach (Reading change in changes.Readings)
        {
            memory += change.Finder.Memory;
            count += change.Finder.IsShift ? 0 : 1;
        }

        bool isPresent = memory > MemoryBar * Math.Sqrt(count) || SpreadDrifts(call, sample, changes);
        for (int change = 0; change < changes.Readings.Length && !isPresent && !call.Failed; change++)
        {
            isPresent = changes.Readings[change].Finder.IsOfColumns && ColumnsDrift(call, sample, changes, change);
        }

        return isPresent;
    }

    // One step in spread is hardly told from a trend, and a trend that is strong leaves its memory to be seen.
    private static bool SpreadDrifts(Call call, in Sample sample, in IndependentChanges changes)
    {
        using ScratchScope scope = call.Scope();
        (Block<long> steps, Block<long> known) = changes.Divide(call, sample, new(View.Spread, ChangeKind.Spread, 0));
        if (steps.Length < 2)
        {
            return false;
        }

        // A row's total distance from the others rises with its distance from their mean.
        Block<double> spreads = call.Scratch.Take<double>(sample.Whole.Rows);
        for (int i = 0; i < spreads.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                spreads[i] += sample.Whole[i, j];
                spreads[j] += sample.Whole[i, j];
            }
        }

        PairSums sums = LoneSeries.Sum(call, MatrixView.OfColumn(spreads), sample.Present, [0]);
        return !call.Failed
            && StepsOrDrift.DriftFitsBetter(call, sums, sample.Present, steps, known, StepsOrDrift.MostDoubt);
    }

    // The columns that carry a change are asked together, at the first change that the strongest of them has.
    private static bool ColumnsDrift(Call call, in Sample sample, in IndependentChanges changes, int change)
    {
        using ScratchScope scope = call.Scope();
        Attribution finder = changes.Readings[change].Finder;
        (Block<long> steps, Block<long> known) = changes.Divide(call, sample, finder);
        int location = sample.Present[(int)changes.Locations[change]];
        if (call.Failed || steps[0] != location)
        {
            return false;
        }

        int first = change == 0 ? 0 : sample.Present[(int)changes.Locations[change - 1]];
        int end = change + 1 == changes.Locations.Length
            ? sample.Whole.Rows
            : sample.Present[(int)changes.Locations[change + 1]];
        MatrixView between = sample.Columns.In(new Run(first, end)).Values;
        var carriers = Carriers.Of(call, between, location - first, ChangeKind.Level, dependent: false);
        PairSums sums = LoneSeries.Sum(call, sample.Columns.Values, sample.Present, carriers.Columns.Span);
        double doubt = finder.IsPlain || known.Length > 0 ? StepsOrDrift.MostDoubt : ColumnDoubt;
        return !call.Failed && sums.Columns > 0
            && StepsOrDrift.DriftFitsBetter(call, sums, sample.Present, steps, known, doubt);
    }
}
