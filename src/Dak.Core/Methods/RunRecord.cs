using Dak.Core.Layouts;
using Dak.Core.Monitoring;
using Dak.Core.Platform;
using Dak.Core.Streams;

namespace Dak.Core.Methods;

/// <summary>
/// The steps of a batch of rows, field by field, and the latest state of each event that they touched.
/// </summary>
internal struct RunRecord(Allocator memory, long rows, bool isDescribed)
{
    private readonly Block<long> places = memory.Take<long>(rows), times = memory.Take<long>(rows);
    private readonly Block<double> statistics = memory.Take<double>(rows), pValues = memory.Take<double>(rows);
    private readonly Block<Flag> alarms = memory.Take<Flag>(rows);
    private readonly Block<Optional> locations = memory.Take<Optional>(rows);
    private readonly Block<EventLayout> events = memory.Take<EventLayout>(rows);
    private readonly Block<DescriptionLayout> descriptions = memory.Take<DescriptionLayout>(isDescribed ? rows : 0);
    private readonly Block<AccountLayout> accounts = memory.Take<AccountLayout>(isDescribed ? rows : 0);
    private long count, eventCount;

    /// <param name="row">Its place in the batch.</param>
    public void Add(Call call, long row, in StepLayout step, in MonitorState monitor)
    {
        places[count] = row;
        times[count] = step.Time;
        statistics[count] = step.Statistic;
        pValues[count] = step.PValue;
        alarms[count] = step.Alarm;
        locations[count++] = step.Location;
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
            descriptions[eventCount - 1] = EventReport.Description(call, monitor);
            accounts[eventCount - 1] = EventReport.Account(call, monitor);
        }
    }

    public readonly RunLayout Finish(in MonitorSettings settings) => new()
    {
        Count = count,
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
        Accounts = accounts,
        Row = places,
        Skipped = rows - count,
    };
}
