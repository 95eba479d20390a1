using Dak.Core.Checks;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Methods;

/// <summary>The scan of every split.</summary>
internal static class ScanMethod
{
    public static ScanLayout Perform(Call call, in Options options, Source source)
    {
        SourceChecks.Check(call, options, source);
        return Present(call, ScanCurve.Of(call, source.Sum(call, options.Rules())));
    }

    public static ScanLayout Present(Call call, in ScanCurve curve)
    {
        if (call.Failed)
        {
            return default;
        }

        return new ScanLayout
        {
            Rows = curve.Rows,
            Columns = curve.Pairs.Sums.Columns,
            Count = curve.Rows - 3,
            Splits = AllSplits(call, curve.Rows),
            Statistic = call.Output.Copy(curve.Statistic),
            Z = call.Output.Copy(curve.Z),
            Location = curve.Location,
            RawLocation = curve.RawLocation,
            Sigma = curve.Pairs.Sigma,
            Delta = curve.Delta,
        };
    }

    public static Block<long> AllSplits(Call call, long rows)
    {
        Block<long> splits = call.Output.Take<long>(rows - 3);
        for (int k = 0; k < splits.Length; k++)
        {
            splits[k] = k + 2;
        }

        return splits;
    }
}
