using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Diagnostics;
using Dak.Core.Effects;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Views;

namespace Dak.Core.Methods;

/// <summary>Each column's part in the change at a location, by default one that is found, and its test.</summary>
internal static class ContributionsMethod
{
    // A change that is this clear has fixed its own location. The level is spent from the false discovery rate.
    private const double Decisive = 0.005;

    private const double Likely = 0.05;

    public static void Check(Call call, in Options options, in Source source)
    {
        SourceChecks.Check(call, options, source);
        Require.Count(call, "sought", options.Sought, 0, 1);
        if (options.Autocorrelation is not (Options.Unset or (>= 0 and <= 1)))
        {
            call.Refuse($"autocorrelation must be from 0 to 1, not {options.Autocorrelation}");
        }

        if (options.Location != Options.Unset)
        {
            Require.Split(call, options.Location, source.Rows);
        }
    }

    /// <summary>Sums have no columns, and give only the split: what to ask of each of their blocks.</summary>
    public static ContributionsLayout Perform(Call call, in Options options, Source source)
    {
        Check(call, options, source);
        MatrixView x = source.Matrix;
        Split split = call.Failed ? default : SplitOf(call, options, source);
        Block<double> values = call.Output.Take<double>(x.Columns);
        Block<double> shifts = call.Output.Take<double>(x.Columns);
        Block<long> directions = call.Output.Take<long>(x.Columns);
        Block<long> spreads = call.Output.Take<long>(x.Columns);
        var tests = new ColumnTests(
            x, split, call.Output.Take<double>(x.Columns), call.Output.Take<double>(x.Columns),
            call.Output.Take<double>(x.Columns));
        if (!call.Failed && !source.IsAccumulated && split.Location != ScanCurve.NoLocation)
        {
            ColumnContributions.Compute(call, x, options.Rules(), split.Location, values, shifts, spreads);
            tests.Compute(call, options.ThreadCap());
        }
        else
        {
            tests.Averages.Span.Fill(double.NaN);
            tests.PValues.Span.Fill(1);
        }

        for (long k = 0; k < directions.Length; k++)
        {
            directions[k] = Math.Sign(shifts[k]);
        }

        Block<double> qValues = call.Output.Copy<double>(tests.PValues.Span);
        FalseDiscovery.Adjust(call, qValues.Span);
        return new ContributionsLayout
        {
            Location = split.Location,
            Count = x.Columns,
            Values = values,
            Shift = shifts,
            Direction = directions,
            Spread = spreads,
            Averages = tests.Averages,
            Differences = tests.Differences,
            PValues = tests.PValues,
            QValues = qValues,
            Serial = split.Autocorrelation == null ? Serial.Independent : Serial.Dependent,
            Autocorrelation = split.Autocorrelation ?? 0,
            Sought = split.IsSought,
        };
    }

    /// <summary>In place, for p-values that were gathered from blocks.</summary>
    public static unsafe void QValues(Call call, Block<double> values)
    {
        Require.Count(call, "the number of p-values", values.Length, 0, int.MaxValue);
        if (values.Data == null)
        {
            call.Refuse("the p-values are null");
        }

        foreach (double value in call.Failed ? [] : values.Span)
        {
            if (value is < 0 or > 1)
            {
                call.Refuse($"a p-value must be from 0 to 1, not {value}");
            }
        }

        FalseDiscovery.Adjust(call, call.Failed ? [] : values.Span);
    }

    // From the pair sums alone, so that blocks give the answer of the whole.
    private static Split SplitOf(Call call, in Options options, in Source source)
    {
        bool isGiven = options.Location != Options.Unset;
        bool isSettled = options.Serial == Serial.Independent
            || (options.Serial == Serial.Dependent && options.Autocorrelation != Options.Unset);
        if (isGiven && isSettled)
        {
            double? given = options.Serial == Serial.Dependent ? options.Autocorrelation : null;
            return new Split((int)options.Location, given, options.Sought == 1);
        }

        using ScratchScope scope = call.Scope();
        PairSums sums = source.Sum(call, options.Rules());
        (long location, bool isSought) =
            isGiven ? (options.Location, options.Sought == 1) : Locate(call, options, sums);
        bool areDependent = !call.Failed && location != ScanCurve.NoLocation && (options.Serial == Serial.Auto
            ? Autocorrelation.IsPresent(call, new RunSums(sums), [location])
            : options.Serial == Serial.Dependent);

        // Permutations do not hold for dependent rows, so they cannot show that a change has fixed its location.
        return areDependent
            ? new Split((int)location, Autocorrelation.Typical(sums, (int)location), isSought || !isGiven)
            : new Split((int)location, Autocorrelation: null, isSought);
    }

    private static (long Location, bool IsSought) Locate(Call call, in Options options, in PairSums sums)
    {
        long location = ScanCurve.Of(call, sums).Location;
        if (call.Failed || location == ScanCurve.NoLocation || PermutationRunTest.RejectsWhole(call, sums, Decisive))
        {
            return (location, false);
        }

        // A factor that the columns share can hide a change from the scan, and not from detect's views.
        var views = new RunReader(call, new RunSums(sums), columns: default, options.Draws(), Splits.LeastMargin);
        return views.Read(call, Run.All(sums.Rows), Decisive) is Reading { PValue: <= Likely } reading
            ? (reading.Place.Location, reading.PValue > Decisive)
            : (location, true);
    }
}
