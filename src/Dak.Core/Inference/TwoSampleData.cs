namespace Dak.Core;

/// <summary>The discrepancy between two groups of rows (section 2.1) and its test, laid out as <c>dak_two_sample_result</c>.</summary>
internal readonly record struct TwoSampleData(
    double Discrepancy, double Statistic, double PValue, double CriticalValue, long Reject, double Alpha, long Permutations)
{
    /// <summary>The first <see cref="Options.Location"/> rows are one group, and the rest the other.</summary>
    public static bool Run(ref Call call, in Options options, Source source, out TwoSampleData result)
    {
        result = default;
        long split = options.Location;
        if (!((split != Options.Unset || call.Refuse("location must be set to the number of rows in the first group"))
            && source.Check(ref call, options)
            && ((split >= 2 && split <= source.Rows - 2)
                || call.Fail(Status.InvalidData, $"each group needs at least 2 rows, and they have {split} and {source.Rows - split}"))
            && source.TrySum(ref call, options, out PairSums sums)
            && ScanCurve.TryCompute(ref call, sums, out ScanCurve curve)
            && PermutationLaw.TryRun(ref call, options, curve, (int)split, (int)split, out PermutationLaw law)))
        {
            return false;
        }

        NoPower.WarnIfGroupsAreTooSmall(ref call, split, source.Rows - split, options.TestAlpha);
        result = new TwoSampleData(
            curve.Statistic[(int)split - 2], law.Statistic, law.PValue, law.CriticalValue, law.PValue <= options.TestAlpha ? 1 : 0,
            options.TestAlpha, law.Draws);
        source.WarnIfBlind(ref call, options, sums);
        ReadOnlySpan<long> changes = result.Reject == 0 ? [] : [split];
        if (!Runs.TryCreate(ref call, options, source, sums, out Runs runs)
            || !Autocorrelation.TryDetect(ref call, runs, changes, out bool dependent))
        {
            return false;
        }

        if (dependent)
        {
            call.Warn(Warnings.Autocorrelation,
                "neighbouring rows within the groups are more alike than chance allows (autocorrelation or drift), so "
                + "a difference will be found too readily; thin the rows, unless they are independent and only sorted");
        }

        return OutlyingRows.TryWarn(ref call, sums, changes);
    }
}
