using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Methods;

/// <summary>Each column's part in the change at a location, by default the scan's.</summary>
internal static class ContributionsMethod
{
    public static void Check(Call call, in Options options, in Source source)
    {
        SourceChecks.Check(call, options, source);
        if (options.Location != Options.Unset)
        {
            Require.Split(call, options.Location, source.Rows);
        }
    }

    /// <summary>The source must be a matrix.</summary>
    public static ContributionsLayout Perform(Call call, in Options options, Source source)
    {
        Check(call, options, source);
        MatrixView x = source.Matrix;
        long location = options.Location == Options.Unset ? Locate(call, options, source) : options.Location;
        Block<double> values = call.Output.Take<double>(x.Columns);
        Block<double> shifts = call.Output.Take<double>(x.Columns);
        Block<long> directions = call.Output.Take<long>(x.Columns);
        Block<long> spreads = call.Output.Take<long>(x.Columns);
        if (!call.Failed && location != ScanCurve.NoLocation)
        {
            ColumnContributions.Compute(call, x, options.Rules(), (int)location, values, shifts, spreads);
        }

        for (long k = 0; k < directions.Length; k++)
        {
            directions[k] = Math.Sign(shifts[k]);
        }

        return new ContributionsLayout
        {
            Location = location,
            Count = x.Columns,
            Values = values,
            Shift = shifts,
            Direction = directions,
            Spread = spreads,
        };
    }

    private static long Locate(Call call, in Options options, in Source source)
    {
        using ScratchScope scope = call.Scope();
        return ScanCurve.Of(call, source.Sum(call, options.Rules())).Location;
    }
}
