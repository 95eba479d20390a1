namespace Dak.Core.Monitoring;

/// <summary>An alarm: its time, its statistic, and the change as the monitor's method and as z place it.</summary>
internal readonly record struct Alarm(long Time, double Statistic, long Location, long LocationByZ);

/// <summary>Alarms that belong together. Start is 0 when there are none.</summary>
internal readonly record struct AlarmEvent(long Start, long End, long Peak, long Location, double Statistic);

/// <summary>Groups alarms into events, one for each change.</summary>
internal readonly struct EventRule(long window, bool locatesByW)
{
    // Estimates of one change wander by a few rows, so another change must be this far from it.
    private long Separation => Math.Max(3, window / 4);

    /// <summary>The latest event, once it has taken in the alarm or given way to it.</summary>
    public AlarmEvent Next(in AlarmEvent last, in Alarm alarm)
    {
        if (!Follows(last, alarm) || PointsToLaterChange(last, alarm))
        {
            return new AlarmEvent(alarm.Time, alarm.Time, alarm.Time, alarm.Location, alarm.Statistic);
        }

        if (alarm.Statistic <= last.Statistic || PointsToEarlierChange(last, alarm))
        {
            return last with { End = alarm.Time };
        }

        return new AlarmEvent(last.Start, alarm.Time, alarm.Time, alarm.Location, alarm.Statistic);
    }

    // The alarm comes at once, or its window still reaches back to the event's change.
    private bool Follows(in AlarmEvent last, in Alarm alarm) =>
        last.Start != 0 && (alarm.Time == last.End + 1 || alarm.Time - window < last.Location);

    private bool PointsToLaterChange(in AlarmEvent last, in Alarm alarm)
    {
        long earliest = last.Location + Separation;
        if (!locatesByW)
        {
            return alarm.Location >= earliest;
        }

        // The largest W jumps to the ends of the window. So the change must also follow the event's first alarm, and
        // z must agree, unless the alarm would become the event's peak and take its location.
        earliest = Math.Max(earliest, last.Start);
        return alarm.Location >= earliest && (alarm.LocationByZ >= earliest || alarm.Statistic > last.Statistic);
    }

    // A change that had passed the middle of the window when the event began is the previous event's, leaving.
    private bool PointsToEarlierChange(in AlarmEvent last, in Alarm alarm) =>
        alarm.Location <= last.Location - Separation && alarm.Location < last.Start - window / 2;
}
