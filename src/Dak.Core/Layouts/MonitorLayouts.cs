using Dak.Core.Monitoring;

namespace Dak.Core.Layouts;

[Exported("dak_settings")]
internal struct SettingsLayout
{
    public Method Method;
    public Ties Ties;
    public NanPolicy NanPolicy;
    public long Window;

    /// <summary>0 until its first row, for a monitor without a calibration</summary>
    public long Columns;

    public double Arl;

    /// <summary>NaN without a calibration</summary>
    public double Threshold, Sigma;

    public long Seed;
}

/// <summary>This layout is final.</summary>
[Exported("dak_event")]
internal struct EventLayout
{
    /// <summary>the times of the first, last and highest alarm</summary>
    public long Start, End, Peak;

    /// <summary>as estimated at the peak</summary>
    public long Location;

    /// <summary>at the peak</summary>
    public double Statistic;
}

/// <summary>This layout is final.</summary>
[Exported("dak_step")]
internal struct StepLayout
{
    public long Time;

    /// <summary>the window is full</summary>
    public Flag Ready;

    /// <summary>NaN until ready</summary>
    public double Statistic;

    /// <summary>NaN with a calibration</summary>
    public double PValue;

    public Flag Alarm;

    /// <summary>rows of the stream before the window's best split</summary>
    public Optional Location;

    /// <summary>the event so far; zeros without an alarm</summary>
    public EventLayout Event;
}

[Exported("dak_run_result")]
internal struct RunLayout
{
    /// <summary>rows</summary>
    [OnlyInC]
    public long Count;

    [Length(nameof(Count))]
    public Address<long> Time;

    [Length(nameof(Count))]
    public Address<double> Statistic, PValue;

    [Length(nameof(Count))]
    public Address<Flag> Alarm;

    [Length(nameof(Count))]
    public Address<Optional> Location;

    [OnlyInC]
    public long EventCount;

    /// <summary>one that goes on in the next batch is given there again, with the same start</summary>
    [Length(nameof(EventCount))]
    public Address<EventLayout> Events;

    public double Threshold, Arl;
}

[Exported("dak_monitor_info")]
internal struct MonitorInfoLayout
{
    public Address<SettingsLayout> Settings;
    public long Time;
}
