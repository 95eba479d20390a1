namespace Dak.Core.Scan;

/// <summary>The matrix K(N) of section 4.2, to which the null covariance of the scan is proportional.</summary>
internal static class NullCovariance
{
    /// <summary>K(s,t) = 2 (N-1)(N-2) / (t (t-1) (N-s)(N-s-1)), for s &lt;= t.</summary>
    public static double At(long n, long s, long t) =>
        2.0 * (n - 1) * (n - 2) / ((double)(t * (t - 1)) * ((n - s) * (n - s - 1)));

    /// <summary>The ordered pairs before t times those after it. It is exact, so mirrored splits tie.</summary>
    public static double PairProduct(long n, long t) => t * (t - 1) * (n - t) * (n - t - 1);
}
