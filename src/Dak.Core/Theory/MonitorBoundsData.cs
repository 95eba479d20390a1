namespace Dak.Core;

/// <summary>The bounds of sections 5.3 and 5.4 on the paper's monitor, laid out as <c>dak_monitor_bounds_result</c>.</summary>
internal readonly record struct MonitorBoundsData(
    double RunLengthLower, double RunLengthUpper, double DelayUpper, double WorstDelayLower, double WorstDelayUpper, double Exceedance)
{
    /// <summary>
    /// Detection is the chance of an alarm while the window holds the change, and SigmaRatio the scale after the
    /// change over that before it.
    /// </summary>
    public static bool Run(ref Call call, in Options options, (double Detection, double SigmaRatio) input, out MonitorBoundsData result)
    {
        result = default;
        long window = options.Window == Options.Unset ? MonitorSettings.SelfCalibratingWindow : options.Window;
        var law = new GaussianLimit((int)window, standardized: false);
        if (!(MonitorSettings.TryRunLength(ref call, options, Limits.RunLength, out double arl)
            && (input.Detection is >= 0 and <= 1 || call.Refuse($"detection must be from 0 to 1, not {input.Detection}"))
            && Require.Positive(ref call, "sigma_ratio", input.SigmaRatio)
            && law.TryQuantile(ref call, 1 / arl, out double critical)
            && law.TryTail(ref call, critical / input.SigmaRatio, default, out double after)))
        {
            return false;
        }

        double afterMiss = input.Detection == 1 ? 0 : (1 - input.Detection) * window / after;
        result = new MonitorBoundsData(
            arl / 4 - 0.5, window * arl, window - 1 + afterMiss, window - 1, window * (1 + 1 / after) - 1, after);
        return true;
    }
}
