using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Kernels;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Views;

namespace Dak.Core.Methods;

/// <summary>What a route found.</summary>
/// <param name="PValue">Of no change at all.</param>
internal readonly record struct Outcome(Serial Serial, Findings Found, double PValue, bool Drifts);

/// <summary>The abrupt changes in a series, by the route that suits its rows.</summary>
internal static class DetectMethod
{
    public static void Check(Call call, in Options options, in Source source)
    {
        SourceChecks.Check(call, options, source, Limits.LongRows);
        OptionChecks.SegmentsFit(call, options, source.Rows);
        if (options.MaxLag != 0)
        {
            call.Refuse("max_lag does not apply to detect, which fits the dependence of the rows; see serial");
        }
    }

    public static DetectLayout Perform(Call call, in Options options, Source source)
    {
        Check(call, options, source);
        return call.Failed ? default
            : !source.IsAccumulated && IsLong(source.Matrix.Rows, source.Matrix.Columns)
                ? LongDetectMethod.Perform(call, options, source.Matrix)
                : ByPairs(call, options, source);
    }

    /// <summary>Whether a matrix goes without its pair sums, which would take more memory than it does.</summary>
    public static bool IsLong(long rows, long columns) =>
        rows > Limits.Rows || (rows > Limits.PairedRows && columns <= ColumnChoice.AllUpTo);

    /// <summary>The data and the options must have been checked.</summary>
    public static DetectLayout ByPairs(Call call, in Options options, in Source source) =>
        Detect(call, options, source, source.Matrix, options.Rules());

    /// <summary>On sums, beside the columns that were chosen from their blocks.</summary>
    public static DetectLayout PerformWithColumns(
        Call call, in Options options, (Handle<Accumulation> Sums, MatrixView Chosen) given)
    {
        using Lease<Accumulation> lease = given.Sums.Read(call);
        if (call.Failed)
        {
            return default;
        }

        Accumulation sums = lease.State;
        Check(call, options, new Source(sums));
        DataChecks.Sample(call, given.Chosen);
        DataChecks.Part(call, given.Chosen, sums.Sums.Columns);
        DataChecks.SameRows(call, sums.Sums, given.Chosen.Rows);
        bool areAll = given.Chosen.Columns == sums.Sums.Columns;
        Source source = areAll ? new Source(given.Chosen) : new Source(sums);
        if (areAll)
        {
            SourceChecks.Check(call, options, source);
        }

        if (areAll && !call.Failed && IsLong(given.Chosen.Rows, given.Chosen.Columns))
        {
            return LongDetectMethod.Perform(call, options with { NanPolicy = sums.NanPolicy }, given.Chosen);
        }

        var rules = new RankRules(sums.Ties, sums.NanPolicy, options.ThreadCap());
        return Detect(call, options, source, given.Chosen, rules);
    }

    /// <summary>The parts of a result that are about its changes and outliers.</summary>
    public static DetectLayout Present(
        Call call, in Findings found, Block<DescriptionLayout> descriptions, ReadOnlySpan<bool> isOutlier,
        ReadOnlySpan<long> topColumns)
    {
        int rows = isOutlier.Length;
        Block<long> top = call.Output.Copy(topColumns), outliers = call.Output.Take<long>(isOutlier.Count(true));
        Block<ChangeLayout> changes = call.Output.Take<ChangeLayout>(found.Count);
        if (call.Failed)
        {
            return default;
        }

        for (int k = 0; k < found.Count; k++)
        {
            // A neighbour that was found later also bounds the interval.
            changes[k] = new ChangeLayout
            {
                Location = found.Items[k].Location,
                PValue = found.Items[k].PValue,
                Low = Math.Max(found.Items[k].Place.Low, Run.Between(found.Locations, k, rows).First + 1),
                High = Math.Min(found.Items[k].Place.High, Run.Between(found.Locations, k + 1, rows).End - 1),
                Description = descriptions[k],
            };
        }

        for (int row = 0, count = 0; row < rows; row++)
        {
            if (isOutlier[row])
            {
                outliers[count++] = row;
            }
        }

        return new DetectLayout
        {
            Count = changes.Length,
            Changes = changes,
            OutlierCount = outliers.Length,
            Outliers = outliers,
            TopCount = top.Length,
            TopColumns = top,
        };
    }

    private static DetectLayout Detect(
        Call call, in Options options, in Source source, in MatrixView columns, RankRules rules)
    {
        var sample = new Sample(call, source, columns, rules, (int)options.RowsOfSegments());
        if (call.Failed)
        {
            return default;
        }

        NoPower.WarnIfBlind(call, options, source, sample.Whole);
        Outcome outcome = options.Serial switch
        {
            Serial.Independent =>
                IndependentRoute.Finish(call, options, sample, IndependentRoute.Search(call, options, sample)),
            Serial.Dependent => DependentRoute.Take(call, options, source, sample),
            _ => Automatic(call, options, source, sample),
        };
        return call.Failed ? default : Present(call, source, sample, outcome);
    }

    private static Outcome Automatic(Call call, in Options options, in Source source, in Sample sample)
    {
        if (SerialChoice.ArePlainlyDependent(sample))
        {
            return DependentRoute.Take(call, options, source, sample);
        }

        IndependentChanges changes = IndependentRoute.Search(call, options, sample);
        if (call.Failed)
        {
            return default;
        }

        Dependence dependence = SerialChoice.Within(call, sample.Runs, changes.Locations);
        if (dependence == Dependence.Clear || OwnDependence.IsPresent(call, sample, changes))
        {
            return DependentRoute.Take(call, options, source, sample);
        }

        bool drifts = SerialChoice.AreDrifting(call, sample, changes);
        if (dependence == Dependence.None && !drifts)
        {
            return IndependentRoute.Finish(call, options, sample, changes);
        }

        Findings spared = changes.BeyondPlainView(call, sample, options.TestAlpha());
        Outcome outcome = DependentRoute.Take(call, options, source, sample, spared.Items);

        // What was a step in independent rows, and is none now, must not pass for constant.
        bool hasLostSteps = drifts && outcome.Found.Count < changes.Locations.Length;
        return outcome with { Drifts = outcome.Drifts || hasLostSteps };
    }

    private static Block<DescriptionLayout> Describe(Call call, in Source source, in Sample sample, in Outcome outcome)
    {
        Block<long> locations = call.Scratch.Copy(outcome.Found.Locations);
        Block<ChangeKind> kinds = call.Scratch.Take<ChangeKind>(locations.Length);
        for (int change = 0; change < kinds.Length; change++)
        {
            kinds[change] = outcome.Found.Items[change].Kind;
        }

        var changes = new GivenChanges(source.Matrix, locations, kinds);
        return DescribeMethod.Describe(call, changes, sample.Columns, outcome.Serial);
    }

    private static DetectLayout Present(Call call, in Source source, in Sample sample, in Outcome outcome)
    {
        Block<DescriptionLayout> descriptions = Describe(call, source, sample, outcome);
        Block<long> top = TopColumns.Of(call, sample.Columns, outcome.Found, outcome.Serial == Serial.Dependent);
        DetectLayout result = Present(call, outcome.Found, descriptions, sample.IsOutlier.Span, top.Span);
        int side = HeatMap.Side(source.Rows);
        Block<double> distances = call.Output.Take<double>(side * side);
        if (call.Failed)
        {
            return default;
        }

        HeatMap.Fill(sample.Whole, distances.Span);
        return result with
        {
            Rows = source.Rows,
            Columns = sample.Whole.Columns,
            PValue = outcome.PValue,
            Serial = outcome.Serial,
            Drifts = outcome.Drifts,
            Exact = outcome.Serial == Serial.Independent,
            Times = source.Rows,
            RowsUsed = source.Rows,
            Side = side,
            Distances = distances,
        };
    }
}
