using Dak.Core;

namespace Dak;

/// <summary>Alarms that belong together. A time is the number of rows seen.</summary>
public sealed class MonitorEvent
{
    internal MonitorEvent(EventData data)
    {
        Start = data.Start;
        End = data.End;
        Peak = data.Peak;
        Location = data.Location;
        Statistic = data.Statistic;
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
}

/// <summary>One step of a monitor.</summary>
public sealed class StepResult
{
    internal StepResult(StepData data)
    {
        Time = data.Time;
        Ready = data.Ready != 0;
        Statistic = data.Statistic;
        PValue = data.PValue;
        Alarm = data.Alarm != 0;
        Location = Managed.Present(data.Location);
        Event = data.Alarm == 0 ? null : new MonitorEvent(data.Event);
    }

    /// <summary>The number of rows seen.</summary>
    public long Time { get; }

    /// <summary>Whether the window is full.</summary>
    public bool Ready { get; }

    /// <summary>NaN until ready.</summary>
    public double Statistic { get; }

    /// <summary>NaN with a calibration.</summary>
    public double PValue { get; }

    /// <summary>Whether this step alarms.</summary>
    public bool Alarm { get; }

    /// <summary>The rows of the stream before the window's best split.</summary>
    public long? Location { get; }

    /// <summary>With an alarm, the event so far.</summary>
    public MonitorEvent? Event { get; }
}

/// <summary>The steps of a batch, one entry a row.</summary>
public sealed class RunResult
{
    internal RunResult(RunData data)
    {
        Time = data.Time.ToArray(data.Count);
        Statistic = data.Statistic.ToArray(data.Count);
        PValue = data.PValue.ToArray(data.Count);
        Alarm = [.. data.Alarm.ToArray(data.Count).Select(alarm => alarm != 0)];
        Location = [.. data.Location.ToArray(data.Count).Select(Managed.Present)];
        Events = [.. data.Events.ToArray(data.EventCount).Select(item => new MonitorEvent(item))];
        Threshold = data.Threshold;
        Arl = data.Arl;
    }

    /// <summary>The number of rows seen.</summary>
    public IReadOnlyList<long> Time { get; }

    /// <summary>NaN until the window is full.</summary>
    public IReadOnlyList<double> Statistic { get; }

    /// <summary>NaN with a calibration.</summary>
    public IReadOnlyList<double> PValue { get; }

    /// <summary>Whether the step alarms.</summary>
    public IReadOnlyList<bool> Alarm { get; }

    /// <summary>The rows of the stream before the window's best split.</summary>
    public IReadOnlyList<long?> Location { get; }

    /// <summary>One that goes on in the next batch is given there again, with the same start.</summary>
    public IReadOnlyList<MonitorEvent> Events { get; }

    /// <summary>NaN without a calibration.</summary>
    public double Threshold { get; }

    /// <summary>The run length asked for.</summary>
    public double Arl { get; }
}

/// <summary>All that decides a monitor's alarms.</summary>
public sealed class Settings
{
    internal Settings(MonitorSettings data)
    {
        Method = data.Method;
        Ties = data.Ties;
        NanPolicy = data.NanPolicy;
        Window = data.Window;
        Columns = data.Columns;
        Arl = data.Arl;
        Threshold = data.Threshold;
        Sigma = data.Sigma;
        Seed = data.Seed;
    }

    /// <summary>How the threshold was set.</summary>
    public Method Method { get; }

    /// <summary>How equal values are treated.</summary>
    public Ties Ties { get; }

    /// <summary>What a NaN does.</summary>
    public NanPolicy NanPolicy { get; }

    /// <summary>The rows scanned at each step.</summary>
    public long Window { get; }

    /// <summary>The length of a row: 0 until the first, for a monitor without a calibration.</summary>
    public long Columns { get; }

    /// <summary>The mean number of rows to a false alarm that was asked for.</summary>
    public double Arl { get; }

    /// <summary>A statistic above it alarms. NaN without a calibration.</summary>
    public double Threshold { get; }

    /// <summary>The reference's scale. NaN without a calibration.</summary>
    public double Sigma { get; }

    /// <summary>The seed of the draws.</summary>
    public long Seed { get; }
}
