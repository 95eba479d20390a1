using Dak.Core.Layouts;
using Dak.Core.Monitoring;
using Dak.Core.Platform;

namespace Dak.Core.Methods;

/// <summary>
/// The steps of a batch of rows, field by field, and the latest state of each event that they touched.
/// </summary>
internal struct RunRecord(Allocator memory, long rows)
{
    private readonly Block<long> times = memory.Take<long>(rows);
    private readonly Block<double> statistics = memory.Take<double>(rows);
    private readonly Block<double> pValues = memory.Take<double>(rows);
    private readonly Block<Flag> alarms = memory.Take<Flag>(rows);
    private readonly Block<Optional> locations = memory.Take<Optional>(rows);
    private readonly Block<EventLayout> events = memory.Take<EventLayout>(rows);
    private long eventCount;

    public void Add(long row, in StepLayout step)
    {
        times[row] = step.Time;
        statistics[row] = step.Statistic;
        pValues[row] = step.PValue;
        alarms[row] = step.Alarm;
        locations[row] = step.Location;
        if (!step.Alarm.Value)
        {
            return;
        }

        if (eventCount == 0 || events[eventCount - 1].Start != step.Event.Start)
        {
            eventCount++;
        }

        events[eventCount - 1] = step.Event;
    }

    public readonly RunLayout Finish(in MonitorSettings settings) => new()
    {
        Count = times.Length,
        Time = times,
        Statistic = statistics,
        PValue = pValues,
        Alarm = alarms,
        Location = locations,
        EventCount = eventCount,
        Events = events,
        Threshold = settings.Threshold,
        Arl = settings.Arl,
    };
}
