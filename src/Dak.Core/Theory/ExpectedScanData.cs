namespace Dak.Core;

/// <summary>A row-major matrix, laid out as <c>dak_array</c>.</summary>
internal readonly record struct ArrayData(long Rows, long Columns, Address<double> Values)
{
    /// <summary>K(N), over the splits 2 to N - 2.</summary>
    public static bool Covariance(ref Call call, in Options options, long n, out ArrayData result)
    {
        result = default;
        long side = n - 3;
        if (!Require.Count(ref call, "n", n, Limits.MinRows, Limits.Rows) || !call.Keep(side * side, out Block<double> values))
        {
            return false;
        }

        for (long s = 0; s < side; s++)
        {
            for (long t = 0; t < side; t++)
            {
                values[s * side + t] = NullCovariance.At(n, Math.Min(s, t) + 2, Math.Max(s, t) + 2);
            }
        }

        result = new ArrayData(side, side, values);
        return true;
    }
}

/// <summary>E W(t) = Lambda(t) delta (section 4.1), laid out as <c>dak_expected_scan_result</c>.</summary>
internal readonly record struct ExpectedScanData(
    long Count, Address<long> Splits, Address<double> Shape, Address<double> Mean, double Gap)
{
    /// <summary>Lambda(t), which is 1 at the change and falls on both sides.</summary>
    public static double Lambda(long n, long change, long t) =>
        t <= change
            ? (double)((n - change) * (n - change - 1)) / ((n - t) * (n - t - 1))
            : (double)(change * (change - 1)) / (t * (t - 1));

    /// <summary>The separation gap of section 4.5: 1 less the largest Lambda away from the change.</summary>
    public static double Separation(long n, long change) =>
        1 - Math.Max(change > 2 ? Lambda(n, change, change - 1) : 0, change < n - 2 ? Lambda(n, change, change + 1) : 0);

    public static bool Check(ref Call call, long n, long location, double delta) =>
        Require.Count(ref call, "n", n, Limits.MinRows, Limits.Rows) && Require.Split(ref call, location, n)
        && (delta is >= 0 and <= 1 || call.Refuse($"delta must be from 0 to 1, not {delta}"));

    public static bool Run(ref Call call, in Options options, (long N, long Location, double Delta) input, out ExpectedScanData result)
    {
        result = default;
        (long n, long location, double delta) = input;
        if (!(Check(ref call, n, location, delta) && ScanData.TryKeepSplits(ref call, n, out Block<long> splits)
            && call.Keep(n - 3, out Block<double> shape) && call.Keep(n - 3, out Block<double> mean)))
        {
            return false;
        }

        for (int t = 2; t <= n - 2; t++)
        {
            shape[t - 2] = Lambda(n, location, t);
            mean[t - 2] = shape[t - 2] * delta;
        }

        result = new ExpectedScanData(n - 3, splits, shape, mean, Separation(n, location));
        return true;
    }
}
