using Dak.Core.Adaptive;
using Dak.Core.Layouts;
using Dak.Core.Monitoring;
using Dak.Core.Platform;

namespace Dak.Core.Methods;

/// <summary>
/// The steps of a batch of rows, field by field, and the latest state of each event that they touched.
/// </summary>
internal struct RunRecord(Allocator memory, long rows, bool isDescribed)
{
    private readonly Block<long> times = memory.Take<long>(rows);
    private readonly Block<double> statistics = memory.Take<double>(rows);
    private readonly Block<double> pValues = memory.Take<double>(rows);
    private readonly Block<Flag> alarms = memory.Take<Flag>(rows);
    private readonly Block<Optional> locations = memory.Take<Optional>(rows);
    private readonly Block<EventLayout> events = memory.Take<EventLayout>(rows);
    private readonly Block<DescriptionLayout> descriptions = memory.Take<DescriptionLayout>(isDescribed ? rows : 0);

    // Where the descriptions keep their columns.
    private readonly Block<Description.Named> columns = memory.Take<Description.Named>(isDescribed ? rows : 0);
    private long eventCount;

    /// <param name="description">Of the step's event, if the monitor describes them.</param>
    public unsafe void Add(long row, in StepLayout step, in Description description)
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
        if (isDescribed)
        {
            columns[eventCount - 1] = description.Columns;
            descriptions[eventCount - 1] = new DescriptionLayout
            {
                Kind = description.Kind,
                Size = description.Size,
                Count = description.Count,
                Columns = new Address<long>((long*)(columns.Data + eventCount - 1)),
            };
        }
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
        DescriptionCount = isDescribed ? eventCount : 0,
        Descriptions = descriptions,
    };
}
