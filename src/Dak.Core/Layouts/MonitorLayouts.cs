using Dak.Core.Monitoring;

namespace Dak.Core.Layouts;

[Exported("dak_settings")]
internal struct SettingsLayout
{
    public Method Method;
    public Ties Ties;
    public NanPolicy NanPolicy;

    /// <summary>0 until its first row, for an adaptive monitor</summary>
    public long Window;

    /// <summary>0 until its first row, for a monitor without a calibration</summary>
    public long Columns;

    public double Arl;

    /// <summary>NaN where the method has none</summary>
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

    /// <summary>it has rows enough to alarm</summary>
    public Flag Ready;

    /// <summary>NaN until ready</summary>
    public double Statistic;

    /// <summary>NaN but for the permutation method</summary>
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

    /// <summary>one that goes on in the next batch is there too, with the same start</summary>
    [Length(nameof(EventCount))]
    public Address<EventLayout> Events;

    public double Threshold, Arl;

    /// <summary>event_count for an adaptive monitor, and otherwise 0</summary>
    [OnlyInC]
    public long DescriptionCount;

    /// <summary>of each event</summary>
    [Length(nameof(DescriptionCount))]
    public Address<DescriptionLayout> Descriptions;
}

[Exported("dak_monitor_info")]
internal struct MonitorInfoLayout
{
    public Address<SettingsLayout> Settings;
    public long Time;

    /// <summary>1 once an adaptive monitor has had an event, and otherwise 0</summary>
    [OnlyInC]
    public long DescriptionCount;

    /// <summary>of its latest event</summary>
    [Length(nameof(DescriptionCount))]
    public Address<DescriptionLayout> Descriptions;
}
