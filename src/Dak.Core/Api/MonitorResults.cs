using Dak.Core.Layouts;
using Dak.Core.Monitoring;

namespace Dak;

/// <summary>Alarms that belong together. A time is the number of rows seen.</summary>
public sealed class MonitorEvent
{
    // The index is that of its description, or -1 if there is none.
    internal MonitorEvent(
        EventLayout layout, Address<DescriptionLayout> descriptions, Address<AccountLayout> accounts, long index)
    {
        DescriptionLayout? description = index < 0 ? null : descriptions.Block(index + 1)[index];
        AccountLayout? account = index < 0 ? null : accounts.Block(index + 1)[index];
        MovedColumnLayout[] moved = account?.Columns.ToArray(account.Value.Count) ?? [];
        Effects = [.. moved.Select(column => new Effect(column.Effect))];
        Names = [.. moved.Select(column => column.Name.ToString())];
        Stamp = account?.Stamp ?? double.NaN;
        StartStamp = account?.StartStamp ?? double.NaN;
        Kind = description?.Kind;
        Size = description?.Size ?? double.NaN;
        Columns = description?.Columns.ToArray(description.Value.Count) ?? [];
        Start = layout.Start;
        End = layout.End;
        Peak = layout.Peak;
        Location = layout.Location;
        Statistic = layout.Statistic;
    }

    /// <summary>The time of the first alarm.</summary>
    public long Start { get; }

    /// <summary>The time of the last so far.</summary>
    public long End { get; }

    /// <summary>The time of the highest.</summary>
    public long Peak { get; }

    /// <summary>The rows of the stream before the change, as estimated at the peak.</summary>
    public long Location { get; }

    /// <summary>The statistic at the peak.</summary>
    public double Statistic { get; }

    /// <summary>What changed, as in <see cref="Change"/>. Only an adaptive monitor tells.</summary>
    public ChangeKind? Kind { get; }

    /// <summary>As in <see cref="Change"/>, or NaN.</summary>
    public double Size { get; }

    /// <summary>Up to five that carry the change, the strongest first, from 0.</summary>
    public IReadOnlyList<long> Columns { get; }

    /// <summary>Of those columns. They are empty if the stream gave none.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>What it did to each of those columns, in the data's units.</summary>
    public IReadOnlyList<Effect> Effects { get; }

    /// <summary>The own time of the row after the change, as in <see cref="StreamMonitor.LastTime"/>.</summary>
    public double Stamp { get; }

    /// <summary>That of the first alarm.</summary>
    public double StartStamp { get; }
}

/// <summary>One step of a monitor.</summary>
public sealed class StepResult
{
    internal StepResult(StepLayout layout, MonitorEvent? soFar)
    {
        Time = layout.Time;
        Ready = layout.Ready.Value;
        Statistic = layout.Statistic;
        PValue = layout.PValue;
        Alarm = layout.Alarm.Value;
        Location = layout.Location.Value;
        Event = soFar;
        Skipped = layout.Skipped.Value;
    }

    /// <summary>The number of rows seen.</summary>
    public long Time { get; }

    /// <summary>Whether it has rows enough to alarm.</summary>
    public bool Ready { get; }

    /// <summary>NaN until ready.</summary>
    public double Statistic { get; }

    /// <summary>NaN but for the permutation method.</summary>
    public double PValue { get; }

    /// <summary>Whether this step alarms.</summary>
    public bool Alarm { get; }

    /// <summary>The rows of the stream before the window's best split.</summary>
    public long? Location { get; }

    /// <summary>With an alarm, the event so far.</summary>
    public MonitorEvent? Event { get; }

    /// <summary>Whether it had seen the row's time, and took nothing.</summary>
    public bool Skipped { get; }
}

/// <summary>The steps of a batch, one entry a row.</summary>
public sealed class RunResult
{
    internal RunResult(RunLayout layout)
    {
        Time = layout.Time.ToArray(layout.Count);
        Statistic = layout.Statistic.ToArray(layout.Count);
        PValue = layout.PValue.ToArray(layout.Count);
        Alarm = [.. layout.Alarm.ToArray(layout.Count).Select(alarm => alarm.Value)];
        Location = [.. layout.Location.ToArray(layout.Count).Select(location => location.Value)];
        Events =
        [
            .. layout.Events.ToArray(layout.EventCount).Select((item, k) =>
                new MonitorEvent(item, layout.Descriptions, layout.Accounts, k < layout.DescriptionCount ? k : -1)),
        ];
        Row = layout.Row.ToArray(layout.Count);
        Skipped = layout.Skipped;
        Threshold = layout.Threshold;
        Arl = layout.Arl;
    }

    /// <summary>The number of rows seen.</summary>
    public IReadOnlyList<long> Time { get; }

    /// <summary>NaN until ready.</summary>
    public IReadOnlyList<double> Statistic { get; }

    /// <summary>NaN but for the permutation method.</summary>
    public IReadOnlyList<double> PValue { get; }

    /// <summary>Whether the step alarms.</summary>
    public IReadOnlyList<bool> Alarm { get; }

    /// <summary>The rows of the stream before the window's best split.</summary>
    public IReadOnlyList<long?> Location { get; }

    /// <summary>The place in the batch of each row that was taken, from 0.</summary>
    public IReadOnlyList<long> Row { get; }

    /// <summary>The rows that were left out because it had seen their times.</summary>
    public long Skipped { get; }

    /// <summary>One that goes on in the next batch is given there again, with the same start.</summary>
    public IReadOnlyList<MonitorEvent> Events { get; }

    /// <summary>NaN for the permutation method.</summary>
    public double Threshold { get; }

    /// <summary>The run length asked for.</summary>
    public double Arl { get; }
}

/// <summary>All that decides a monitor's alarms.</summary>
public sealed class Settings
{
    internal Settings(SettingsLayout layout)
    {
        Method = layout.Method;
        Ties = layout.Ties;
        NanPolicy = layout.NanPolicy;
        Window = layout.Window;
        Columns = layout.Columns;
        Arl = layout.Arl;
        Threshold = layout.Threshold;
        Sigma = layout.Sigma;
        Seed = layout.Seed;
    }

    /// <summary>How the threshold was set.</summary>
    public Method Method { get; }

    /// <summary>How equal values are treated.</summary>
    public Ties Ties { get; }

    /// <summary>What a NaN does.</summary>
    public NanPolicy NanPolicy { get; }

    /// <summary>The rows scanned at each step: 0 until the first, for an adaptive monitor.</summary>
    public long Window { get; }

    /// <summary>The length of a row: 0 until the first, for a monitor without a calibration.</summary>
    public long Columns { get; }

    /// <summary>The mean number of rows to a false alarm that was asked for.</summary>
    public double Arl { get; }

    /// <summary>A statistic above it alarms. NaN for the permutation method.</summary>
    public double Threshold { get; }

    /// <summary>The reference's scale. NaN without a calibration.</summary>
    public double Sigma { get; }

    /// <summary>The seed of the draws.</summary>
    public long Seed { get; }
}
