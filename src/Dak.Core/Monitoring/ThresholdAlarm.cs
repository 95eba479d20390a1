namespace Dak.Core.Monitoring;

/// <summary>Alarms when the <see cref="CalibratedStatistic"/> is above the threshold that a reference set.</summary>
internal readonly struct ThresholdAlarm(MonitorSettings settings) : IAlarmRule
{
    public bool LocatesByW => settings.IsGaussian;

    public Verdict Judge(in Window window, long time)
    {
        double statistic = CalibratedStatistic.Of(window, settings);
        return new Verdict(statistic, double.NaN, Alarms: !window.Curve.IsFlat && statistic > settings.Threshold);
    }
}
