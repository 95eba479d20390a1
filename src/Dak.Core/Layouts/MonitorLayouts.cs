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

    /// <summary>it had seen the row's time, and took nothing</summary>
    public Flag Skipped;
}

/// <summary>An ordered category, and the number that stands for it.</summary>
[Exported("dak_level")]
internal struct LevelLayout
{
    /// <summary>from 0</summary>
    public long Column;

    public Text Label;
    public double Value;

    /// <summary>the column's, or empty; it is not read from options</summary>
    public Text Name;
}

/// <summary>One of the columns that an event names.</summary>
[Exported("dak_moved_column")]
internal struct MovedColumnLayout
{
    /// <summary>empty if the columns have none</summary>
    public Text Name;

    public EffectLayout Effect;

    [OnlyInC]
    public long Count;

    /// <summary>in the account's rows</summary>
    [Length(nameof(Count))]
    public Address<double> Values;
}

/// <summary>An event of an adaptive monitor, in the stream's own units.</summary>
[Exported("dak_account")]
internal struct AccountLayout
{
    /// <summary>the own times of the row after the change and of the first alarm, or NaN</summary>
    public double Stamp, StartStamp;

    [OnlyInC]
    public long Count;

    /// <summary>those of its description</summary>
    [Length(nameof(Count))]
    public Address<MovedColumnLayout> Columns;

    [OnlyInC]
    public long Rows;

    /// <summary>of the rows around it that are held</summary>
    [Length(nameof(Rows))]
    public Address<long> Times;

    /// <summary>their own times, or NaN</summary>
    [Length(nameof(Rows))]
    public Address<double> Stamps;
}

[Exported("dak_run_result")]
internal struct RunLayout
{
    /// <summary>the rows that were taken</summary>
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

    [Length(nameof(DescriptionCount))]
    public Address<AccountLayout> Accounts;

    /// <summary>the place in the batch of each row that was taken, from 0</summary>
    [Length(nameof(Count))]
    public Address<long> Row;

    /// <summary>the rows whose times it had seen</summary>
    public long Skipped;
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

    [Length(nameof(DescriptionCount))]
    public Address<AccountLayout> Accounts;

    /// <summary>all the rows whose times it had seen</summary>
    public long Skipped;

    /// <summary>of a row, or NaN; like all stamps, in seconds unless time_unit is 0</summary>
    public double LastTime;

    /// <summary>as they were last given; the zone may be empty</summary>
    public double TimeUnit;

    public Text TimeZone;

    [OnlyInC]
    public long PeriodCount;

    /// <summary>of the seasons that it fits now, in rows</summary>
    [Length(nameof(PeriodCount))]
    public Address<double> Periods;

    /// <summary>its columns have names</summary>
    public Flag Named;

    [OnlyInC]
    public long LevelCount;

    [Length(nameof(LevelCount))]
    public Address<LevelLayout> Levels;
}
