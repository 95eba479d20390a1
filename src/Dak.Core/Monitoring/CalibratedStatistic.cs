using Dak.Core.Scan;

namespace Dak.Core.Monitoring;

/// <summary>
/// What a calibrated monitor compares with its threshold: the largest sqrt(d) W(t) / sigma for the paper's methods,
/// and the largest W(t) / sqrt(K(t,t)) for the replayed ones.
/// </summary>
internal static class CalibratedStatistic
{
    public static double Of(in Window window, in MonitorSettings settings) => window.HasGaps || settings.Coverage != 1
        ? WithGaps(window.Curve, window.SplitCoverages(), settings)
        : WithoutGaps(window.Curve, settings);

    public static double WithoutGaps(in ScanCurve curve, in MonitorSettings settings) => settings.IsGaussian
        ? Math.Sqrt(settings.Columns) * curve.MaxStatistic / settings.Sigma
        : curve.MaxZ * Math.Sqrt(curve.Variance);

    // Gaps shrink W, so a threshold from a reference with gaps is too low for a window with fewer. W is scaled down
    // wherever it rests on more of the data than the reference did, and never up.
    private static double WithGaps(in ScanCurve curve, in SplitVariance coverages, in MonitorSettings settings)
    {
        double largest = double.NegativeInfinity;
        for (int t = 2; t <= curve.Rows - 2; t++)
        {
            double scale = settings.IsGaussian
                ? settings.Sigma / Math.Sqrt(settings.Columns)
                : Math.Sqrt(NullCovariance.At(curve.Rows, t, t));
            double excess = Math.Max(1, Math.Sqrt(coverages[t]) / settings.Coverage);
            largest = Math.Max(largest, curve.StatisticAt(t) / (scale * excess));
        }

        return largest;
    }
}
