using Dak.Core.Monitoring;
using Dak.Core.NullLaws;
using Dak.Core.Platform;

namespace Dak.Core.Theory;

/// <summary>The bounds of sections 5.3 and 5.4 on the paper's monitor, whose windows have the level 1 / arl.</summary>
/// <param name="Exceedance">The chance that a window wholly after the change alarms.</param>
internal readonly record struct MonitorBounds(long Window, double Arl, double Exceedance)
{
    public double RunLengthLower => Arl / 4 - 0.5;

    public double RunLengthUpper => Window * Arl;

    public double WorstDelayLower => Window - 1;

    public double WorstDelayUpper => Window * (1 + 1 / Exceedance) - 1;

    /// <param name="sigmaRatio">The scale after the change over that before it.</param>
    public static MonitorBounds Of(Call call, long window, double arl, double sigmaRatio)
    {
        var law = new GaussianLimit((int)window, standardized: false);
        return new MonitorBounds(window, arl, law.Tail(call, law.Quantile(call, 1 / arl) / sigmaRatio));
    }

    /// <param name="detection">The chance of an alarm while the window holds the change.</param>
    public double DelayUpper(double detection) =>
        Window - 1 + (detection == 1 ? 0 : (1 - detection) * Window / Exceedance);
}
