namespace Dak.Core;

/// <summary>The result of a scan, laid out as <c>dak_scan_result</c>.</summary>
internal readonly record struct ScanData(
    long Rows, long Columns, long Count, Address<long> Splits, Address<double> Statistic, Address<double> Z,
    long Location, long RawLocation, double Sigma, double Delta)
{
    public static bool Run(ref Call call, in Options options, Source source, out ScanData result)
    {
        result = default;
        return source.Check(ref call, options)
            && source.TrySum(ref call, options, out PairSums sums)
            && ScanCurve.TryCompute(ref call, sums, out ScanCurve curve)
            && TryKeep(ref call, curve, sums.Columns, out result);
    }

    public static bool TryKeep(ref Call call, in ScanCurve curve, long columns, out ScanData result)
    {
        result = default;
        int count = curve.Rows - 3;
        if (!(TryKeepSplits(ref call, curve.Rows, out Block<long> splits) && call.Keep(count, out Block<double> statistic)
            && call.Keep(count, out Block<double> z)))
        {
            return false;
        }

        curve.Statistic.CopyTo(statistic.Span);
        curve.Z.CopyTo(z.Span);

        // E W(t) = Lambda(t) delta with Lambda = 1 at the change, and W there is the least-squares fit under K.
        double delta = curve.IsFlat ? 0 : statistic[curve.Location - 2];
        result = new ScanData(curve.Rows, columns, count, splits, statistic, z, curve.Location, curve.RawLocation, curve.Sigma, delta);
        return true;
    }

    public static bool TryKeepSplits(ref Call call, long rows, out Block<long> splits)
    {
        bool ok = call.Keep(rows - 3, out splits);
        for (int k = 0; k < splits.Length; k++)
        {
            splits[k] = k + 2;
        }

        return ok;
    }
}
