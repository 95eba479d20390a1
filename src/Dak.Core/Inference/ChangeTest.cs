namespace Dak.Core;

/// <summary>Laid out as <c>dak_test_result</c>.</summary>
internal record struct TestData(
    double Statistic, double PValue, double CriticalValue, long Reject, long Location, double Sigma,
    Method Method, double Alpha, long Permutations, long Bandwidth, long MaxLag, Address<ScanData> Scan);

/// <summary>Is there a change? The permutation test, and the paper's two Gaussian ones (sections 4.4 and 6.2.2).</summary>
internal static class ChangeTest
{
    public const string ZeroScale = "the HAC scale is zero, as it is for one column or for columns that all give the same scan";

    public static bool Run(ref Call call, in Options options, Source source, out TestData result)
    {
        Method method = options.Method == Method.Default ? Method.Permutation : options.Method;
        result = new TestData { Method = method, Alpha = options.TestAlpha, MaxLag = options.MaxLag, Bandwidth = -1 };
        double hacVariance = 0;
        PairSums sums;
        if (!Check(ref call, options, source, method))
        {
            return false;
        }

        if (method == Method.Hac)
        {
            if (!HacScale.TryBandwidth(ref call, options, source.Matrix.Columns, out int bandwidth)
                || !HacScale.TryEstimate(ref call, options, source.Matrix, bandwidth, out sums, out hacVariance))
            {
                return false;
            }

            result.Bandwidth = bandwidth;
        }
        else if (!source.TrySum(ref call, options, out sums))
        {
            return false;
        }

        if (!(ScanCurve.TryCompute(ref call, sums, out ScanCurve curve) && call.Keep(1, out Block<ScanData> scan)
            && ScanData.TryKeep(ref call, curve, sums.Columns, out scan[0])))
        {
            return false;
        }

        result.Scan = scan;
        result.Sigma = method == Method.Hac ? Math.Sqrt(hacVariance) : curve.Sigma;
        bool tested = method == Method.Permutation
            ? TryPermute(ref call, options, sums, curve, ref result)
            : TryGaussian(ref call, sums, curve, ref result);
        return tested && Runs.TryCreate(ref call, options, source, sums, out Runs runs)
            && Doubts.TryWarn(ref call, options, source, runs, result.Reject == 0 ? [] : [result.Location]);
    }

    private static bool Check(ref Call call, in Options options, in Source source, Method method) =>
        (method <= Method.Whitened || call.Refuse("method must be 'permutation', 'hac' or 'whitened' for a test"))
        && HacScale.CheckMethod(ref call, options, method)
        && (method == Method.Permutation || options.MaxLag == 0 || call.Refuse("max_lag applies only to method='permutation'"))
        && (method != Method.Hac || !source.IsAccumulated
            || call.Refuse(
                "method='hac' needs the columns in order and cannot work in blocks; use 'permutation' or 'whitened', or pass a dense array"))
        && source.Check(ref call, options)
        && LagBlocks.Check(ref call, source.Rows, options.MaxLag, options.TestAlpha);

    private static bool TryPermute(ref Call call, in Options options, in PairSums sums, ScanCurve curve, ref TestData result)
    {
        NoPower.WarnIfTooFewRows(ref call, sums, result.Alpha);
        result.Location = curve.Location;
        if (options.MaxLag > 0 && !curve.IsFlat)
        {
            if (!LagBlocks.TryLevel(ref call, sums, (int)options.MaxLag, out PairSums levelled)
                || !LagBlocks.TrySum(ref call, sums, 0, sums.Rows, (int)options.MaxLag, result.Alpha, out PairSums blocks))
            {
                return false;
            }

            curve.Compute(levelled, 0, sums.Rows);
            result.Location = curve.Location;
            curve.Compute(blocks, 0, blocks.Rows);
        }

        bool ok = PermutationLaw.TryRun(ref call, options, curve, 2, curve.Rows - 2, out PermutationLaw law);
        (result.Statistic, result.PValue, result.CriticalValue, result.Permutations) = law;
        result.Reject = law.PValue <= result.Alpha ? 1 : 0;
        return ok;
    }

    private static bool TryGaussian(ref Call call, in PairSums sums, ScanCurve curve, ref TestData result)
    {
        var law = new GaussianLimit(sums.Rows, standardized: false);
        double pValue = 1;
        if (!curve.IsFlat && result.Sigma == 0)
        {
            return call.Fail(Status.Degenerate, $"{ZeroScale}; use method='permutation'");
        }

        double peak = Peak(curve, out long location);
        result.Statistic = curve.IsFlat ? 0 : Math.Sqrt(sums.Columns) * peak / result.Sigma;
        if (!law.TryQuantile(ref call, result.Alpha, out double critical)
            || !(curve.IsFlat || law.TryTail(ref call, result.Statistic, default, out pValue)))
        {
            return false;
        }

        (result.PValue, result.CriticalValue, result.Location) = (pValue, critical, location);
        result.Reject = !curve.IsFlat && result.Statistic > critical ? 1 : 0;
        if (result.Method == Method.Hac && !curve.IsFlat)
        {
            HacScale.WarnIfUnreliable(ref call, result.Sigma, WithinSigma(sums, curve));
        }

        if (result.Method == Method.Whitened)
        {
            NoPower.WarnIfWhitenedCannotReject(ref call, sums.Rows, critical);
        }

        return true;
    }

    // The largest W, once uneven gaps no longer change its variance along the scan.
    private static double Peak(in ScanCurve curve, out long location)
    {
        location = curve.RawLocation;
        double peak = curve.IsFlat ? 0 : curve.Statistic[(int)location - 2] / Math.Sqrt(curve.GapRatio((int)location));
        for (int t = 2; curve.AllowsForGaps && t <= curve.Rows - 2; t++)
        {
            double height = curve.Statistic[t - 2] / Math.Sqrt(curve.GapRatio(t));
            if (height > peak)
            {
                peak = height;
                location = t;
            }
        }

        return peak;
    }

    // The whitened scale of the whole sample grows with a change, so it is pooled over the two sides.
    private static double WithinSigma(in PairSums sums, ScanCurve curve)
    {
        int split = (int)curve.Location;
        double total = 0, weight = 0;
        for (int side = 0; side < 2; side++)
        {
            int rows = side == 0 ? split : sums.Rows - split;
            if (rows >= Limits.MinRows)
            {
                curve.Compute(sums, side * split, rows);
                (total, weight) = (total + rows * (rows - 3.0) * curve.Variance, weight + rows * (rows - 3.0));
            }
        }

        return weight == 0 ? 0 : Math.Sqrt(sums.Columns * total / weight);
    }
}
