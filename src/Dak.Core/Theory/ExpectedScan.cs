namespace Dak.Core.Theory;

/// <summary>E W(t) = Lambda(t) delta, for n rows with one change (section 4.1).</summary>
internal static class ExpectedScan
{
    /// <summary>Lambda(t), which is 1 at the change and falls on both sides.</summary>
    public static double Lambda(long n, long change, long t) =>
        t <= change
            ? (double)((n - change) * (n - change - 1)) / ((n - t) * (n - t - 1))
            : (double)(change * (change - 1)) / (t * (t - 1));

    /// <summary>The separation gap of section 4.5: 1 less the largest Lambda away from the change.</summary>
    public static double Separation(long n, long change)
    {
        double before = change > 2 ? Lambda(n, change, change - 1) : 0;
        double after = change < n - 2 ? Lambda(n, change, change + 1) : 0;
        return 1 - Math.Max(before, after);
    }
}
