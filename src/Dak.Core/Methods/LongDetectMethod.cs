using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Layouts;
using Dak.Core.LongSeries;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Methods;

/// <summary>How detect goes through a long series: without the pair matrix, in linear time.</summary>
internal static class LongDetectMethod
{
    // What the search of independent rows holds at most: for each row, and for each value its place and score.
    private const long WorkingBytes = 36, BytesOfAValue = sizeof(int) + sizeof(float);

    // With fewer, the C library reuses the working memory by itself.
    private const int ManyRows = 1 << 18;

    /// <summary>The data and the options must have been checked.</summary>
    public static DetectLayout Perform(Call call, in Options options, in MatrixView x)
    {
        if (options.NanPolicy == NanPolicy.Raise)
        {
            CellErrors.RefuseAnyMissing(call, x);
        }

        NoPower.WarnIfNoSplitFits(call, (int)x.Rows, options.MinSize);
        bool isDependent = options.Serial == Serial.Dependent
            || (options.Serial == Serial.Auto && !call.Failed && LongSerialChoice.ArePlainlyDependent(x));
        int lostSteps = 0;
        DetectLayout? found = isDependent ? null : InIndependentRows(call, options, x, out lostSteps);
        DetectLayout result = found ?? InDependentRows(call, options, x, lostSteps);
        Block<double> distances = call.Output.Take<double>(HeatMap.MaxSide * HeatMap.MaxSide);
        HeatMap.FillFromSample(call, x, options.Rules(), distances.Span);
        return call.Failed ? default : result with
        {
            Rows = x.Rows,
            Columns = x.Columns,
            Times = x.Rows,
            RowsUsed = x.Rows,
            Side = HeatMap.MaxSide,
            Distances = distances,
        };
    }

    /// <summary>Null if the rows turn out to be dependent.</summary>
    /// <param name="lostSteps">The changes that it had found, if drift explains some of them better.</param>
    private static DetectLayout? InIndependentRows(Call call, in Options options, in MatrixView x, out int lostSteps)
    {
        using ScratchScope scope = call.Scope();
        if (x.Rows >= ManyRows)
        {
            call.ReuseLargeBlocks(x.Rows * (WorkingBytes + BytesOfAValue * x.Columns));
        }

        lostSteps = 0;
        var ranks = new SegmentRanks(call, x);

        // A change for which min_size leaves no room would pass for dependence, so the route is chosen without it.
        double bar = -PortableMath.Log(options.TestAlpha());
        var changes = new LongChanges(call.Scratch, x, ranks, bar, Splits.LeastMargin);
        Block<bool> isWild = call.Scratch.Take<bool>(x.Rows);
        changes.Find(call);
        bool areDependent = !call.Failed && LongSerialChoice.AreDependent(call, ranks.Features, changes);
        if (options.Serial == Serial.Independent)
        {
            Doubts.WarnIfNotIndependent(call, areDependent);
        }
        else if (areDependent)
        {
            return null;
        }

        if (changes.Count > 0)
        {
            ranks.RankWithin(call, []);
        }

        if (options.Serial == Serial.Auto && LongSerialChoice.AreDrifting(call, ranks.Features, changes))
        {
            lostSteps = changes.Count;
            return null;
        }

        LongOutliers.Mark(call, x, ranks.Features, isWild.Span);
        if (options.Margin() > Splits.LeastMargin)
        {
            changes = new LongChanges(call.Scratch, x, ranks, bar, options.Margin());
            changes.Find(call);
        }

        Findings found = changes.AsFindings(call, (int)options.Segments());
        double pValue = PValue(found, changes.RefusedEvidence);
        if (IsCountWrong(call, options, ranks.Features, found))
        {
            LongCount.Reach(call, ref found, x, ranks, (int)options.NChanges, (int)options.MinSize);
            changes.StartFrom(call, found.Items);
            found = changes.AsFindings(call, 0);
        }

        var report = new LongReport(call, x, found);
        report.DescribeInIndependentRows(call, ranks);
        return report.Present(call, isWild.Span) with { PValue = pValue, Serial = Serial.Independent };
    }

    private static DetectLayout InDependentRows(Call call, in Options options, in MatrixView x, int lostSteps)
    {
        using ScratchScope scope = call.Scope();
        var series = new MovingSeries(call, x);
        var judge = new WindowJudge(call, (int)x.Rows, options.TestAlpha());
        LongDependentSearch.Search(call, series, ref judge);
        GivenCount.Space(ref judge.Found, (int)x.Rows, (int)options.MinSize);
        double pValue = PValue(judge.Found, judge.StrongestRefused);
        bool drifts = judge.Drifts || judge.Found.Count < lostSteps;
        Findings found = judge.Found.WithRoomFor(call, (int)options.Segments());
        if (IsCountWrong(call, options, series.Levels, found))
        {
            using ScratchScope inner = call.Scope();
            new LongReport(call, x, found).WeighInDependentRows(call, series);
            LongCount.Reach(call, ref found, x, new SegmentRanks(call, x), (int)options.NChanges, (int)options.MinSize);
        }

        var report = new LongReport(call, x, found);
        report.DescribeInDependentRows(call, series);
        return report.Present(call, series.IsWild.Span) with
        {
            PValue = pValue,
            Serial = Serial.Dependent,
            Drifts = drifts,
        };
    }

    private static double PValue(in Findings found, double evidence)
    {
        foreach (Finding finding in found.Items)
        {
            evidence = Math.Max(evidence, finding.Evidence);
        }

        return Finding.PValueOf(evidence);
    }

    // Where all rows are alike there is nothing to find, however many changes were asked for.
    private static bool IsCountWrong(Call call, in Options options, in Features ranked, in Findings found)
    {
        bool varies = false, isObserved = false;
        for (int column = 0; column < ranked.Columns && !varies && !call.Failed; column++)
        {
            Moments all = Moments.Of(ranked.Scores[column]);
            isObserved |= all.Count >= Limits.MinRows;
            varies = all.Count >= Limits.MinRows && all.Variance > 0;
        }

        NoPower.WarnIfBlind(call, !varies, isObserved, Ties.Midrank);
        return varies && options.NChanges != Options.Unset && options.NChanges != found.Count;
    }
}
