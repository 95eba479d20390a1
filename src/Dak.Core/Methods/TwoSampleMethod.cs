using Dak.Core.Checks;
using Dak.Core.Diagnostics;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Layouts;
using Dak.Core.NullLaws;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Methods;

/// <summary>
/// The discrepancy between two groups of rows (section 2.1) and its test. The rows before the location are one group.
/// </summary>
internal static class TwoSampleMethod
{
    public static TwoSampleLayout Perform(Call call, in Options options, Source source)
    {
        Check(call, options, source);
        return call.Failed ? default
            : source.Rows > Limits.Rows ? LongTwoSampleMethod.Perform(call, options, source.Matrix)
            : ByPairs(call, options, source);
    }

    private static TwoSampleLayout ByPairs(Call call, in Options options, in Source source)
    {
        PairSums sums = source.Sum(call, options.Rules());
        ScanCurve curve = ScanCurve.Of(call, sums);
        if (call.Failed)
        {
            return default;
        }

        int split = (int)options.Location;
        double alpha = options.TestAlpha();
        var orders = RowOrders.AtMost(sums.Rows, options.Draws());
        var only = new Splits(split, split);
        TestOutcome outcome = PermutationTest.Run(call, curve, only, orders, alpha, options.ThreadCap());

        NoPower.WarnIfTooFewDraws(call, orders, alpha);
        NoPower.WarnIfGroupsAreTooSmall(call, split, sums.Rows - split, alpha);
        NoPower.WarnIfBlind(call, options, source, sums);
        ReadOnlySpan<long> changes = outcome.Rejects ? [split] : [];
        Doubts.WarnOfOutlyingRows(call, sums, changes);
        bool areDependent = Autocorrelation.IsPresent(call, new RunSums(call, sums, source, options.Rules()), changes);
        return ModelAnswer.OfGroups(call, options, source, areDependent, new TwoSampleLayout
        {
            Discrepancy = curve.StatisticAt(split),
            Statistic = outcome.Statistic,
            PValue = outcome.PValue,
            CriticalValue = outcome.CriticalValue,
            Reject = outcome.Rejects,
            Alpha = alpha,
            Permutations = orders.Count,
        });
    }

    private static void Check(Call call, in Options options, in Source source)
    {
        long split = options.Location;
        if (split == Options.Unset)
        {
            call.Refuse("location must be set to the number of rows in the first group");
        }

        ModelAnswer.Check(call, options);
        SourceChecks.Check(call, options, source, Limits.LongRows);
        if (split < 2 || split > source.Rows - 2)
        {
            call.Fail(Status.InvalidData,
                $"each group needs at least 2 rows, and they have {split} and {source.Rows - split}");
        }
    }
}
