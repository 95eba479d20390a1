using Dak.Core.Diagnostics;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.Selection;
using Dak.Core.StateSpace;
using Dak.Core.Views;

namespace Dak.Core.Detection;

/// <summary>
/// Whether the rows are independent. The model takes changes that are too slight for it, such as those of shape, for
/// faint drift. So whatever drift it saw is fitted again, beside the exact test's changes and at a higher penalty.
/// </summary>
internal static class Independence
{
    // What drift must then gain besides. Any less, and chance often overturns the exact test.
    private const double Plain = 4;

    /// <param name="modelled">The model's answer.</param>
    /// <param name="tested">The changes that independent rows would give.</param>
    public static bool Holds(Call call, in Inquiry inquiry, in Table table, in Outcome modelled, in Findings tested)
    {
        Tally tally = modelled.Tally;
        var fitter = new SeriesFitter(inquiry with { Serial = Serial.Auto }, tested, Periods: default);
        if (tally.IsHeld || tally.Periods.Count > 0 || StillDrifts(call, fitter, tally.PooledSpread))
        {
            return false;
        }

        // Many columns make these checks keen. With few, a weak step and a drift look alike to them, and more
        // steps are the likelier cause only in a table that plainly steps.
        return tally.AreIndependent || (table.Sample is Sample sample
            && (table.Width > inquiry.Rows || BearsOut(modelled.Found, tested))
            && !PairsDrift(call, sample, tested) && !StillDrifts(call, fitter, tally.PooledLevels)
            && !ColumnsDrift(call, inquiry, table, tested, tally.IsSuspect.Span));
    }

    // The model has several changes and no bend, and they are about half as many as the test's, or more.
    private static bool BearsOut(in Findings modelled, in Findings tested)
    {
        foreach (Finding finding in modelled.Items)
        {
            if (finding.Kind == ChangeKind.Slope)
            {
                return false;
            }
        }

        return modelled.Count > 1 && 2 * modelled.Count + 1 >= tested.Count;
    }

    /// <summary>The pairs of rows show a drift that these changes leave, or have cut up.</summary>
    public static bool PairsDrift(Call call, in Sample sample, in Findings tested)
    {
        using ScratchScope scope = call.Scope();
        var cuts = new Buffer<long>(call.Scratch, tested.Count);
        foreach (Finding finding in call.Failed ? [] : tested.Items)
        {
            int cut = sample.Present.Before(finding.Location);
            cuts.Add(cut > (cuts.Count == 0 ? 0 : cuts[^1]) && cut < sample.Present.Count ? [cut] : []);
        }

        return Autocorrelation.IsPresent(call, sample.Runs, cuts.Span);
    }

    private static bool StillDrifts(Call call, in SeriesFitter fitter, in SeriesChanges? pooled)
    {
        using ScratchScope scope = call.Scope();
        if (pooled is not SeriesChanges { SeemsIndependent: false } series)
        {
            return false;
        }

        Terms dearer = series.Subject.IsOfDifferences
            ? series.Terms with { Drift = series.Terms.Drift + Plain }
            : series.Terms with { Dependence = Plain };
        return !fitter.Fit(call, series.Subject, dearer, Shape.Ramp).SeemsIndependent;
    }

    // Each column adds what drift gains beyond the log of their number. Ranks are judged, since wild values imitate
    // any noise.
    private static bool ColumnsDrift(
        Call call, in Inquiry inquiry, in Table table, in Findings tested, ReadOnlySpan<bool> isSuspect)
    {
        double many = PortableMath.Log(table.Width), gain = 0;
        var terms = new Terms(many + TableSearch.OfColumn, Penalties.EasyDrift, Dependence: many);
        var any = new SeriesFitter(inquiry with { Serial = Serial.Auto }, Earlier: default, Periods: default);
        SeriesFitter white = any with { Inquiry = inquiry with { Serial = Serial.Independent } };
        for (int k = 0; k < isSuspect.Length && gain <= Plain && !call.Failed; k++)
        {
            if (!isSuspect[k])
            {
                continue;
            }

            using ScratchScope scope = call.Scope();
            Panel column = Panel.Of(call, table.Columns.Values.SliceColumns(k, 1), inquiry.Times, [], leastShare: 0);
            RankBetween(call, column, tested);
            var rows = new Matrix(column.Columns.Values, column.Length, 1);
            Series series = Scaling.Of(call, rows, column.Times, variances: default, freedom: 1, grain: 0).Series;
            var subject = new Subject(series, column.Rows, ChangeKind.Level);
            SeriesChanges best = any.Fit(call, subject, terms, Shape.Ramp);
            gain += best.IsWhite ? 0 : Math.Max(0, white.Fit(call, subject, terms, Shape.Step).Cost - best.Cost);
        }

        return gain > Plain;
    }

    // A change in a few columns could be their own drift, cut up, so it parts nothing here.
    private static void RankBetween(Call call, in Panel column, in Findings changes)
    {
        int first = 0;
        foreach (Finding change in changes.Items)
        {
            int end = Order.Below(column.Rows.Span, change.Location);
            if (change.Kind != ChangeKind.FewColumns)
            {
                Ranks.Replace(call, column.Columns.Values.Part(first, end - first));
                first = end;
            }
        }

        Ranks.Replace(call, column.Columns.Values.Part(first, column.Length - first));
    }
}
