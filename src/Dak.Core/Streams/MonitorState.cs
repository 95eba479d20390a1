using Dak.Core.Adaptive;
using Dak.Core.Data;
using Dak.Core.Monitoring;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Streams;

/// <summary>What a monitor reports for one row.</summary>
/// <param name="Location">The rows of the stream before the window's best split.</param>
/// <param name="Event">With an alarm, the event so far.</param>
internal readonly record struct Step(long Time, bool IsReady, Verdict Verdict, long Location, AlarmEvent Event)
{
    public static Step Idle(long time, bool isReady) =>
        new(time, isReady, new Verdict(double.NaN, double.NaN, Alarms: false), ScanCurve.NoLocation, default);
}

/// <summary>A calibration: settings that are kept, and the words of their reference.</summary>
internal struct KeptSettings(MonitorSettings settings) : IStored
{
    public StoredHeader Header = new(Kind);
    public readonly MonitorSettings Settings = settings;
    public Heading Heading;

    public static StoredKind Kind => StoredKind.Calibration;
}

/// <summary>A monitor: the sliding window of the paper's section 5, or the adaptive one.</summary>
internal struct MonitorState(MonitorSettings settings) : IStored
{
    public StoredHeader Header = new(Kind);
    public MonitorSettings Settings = settings;
    public Heading Heading;
    public Arrivals Arrivals = new();
    public long Time;

    /// <summary>The latest event. Earlier ones are the caller's to keep, so memory stays flat.</summary>
    public AlarmEvent Event;

    /// <summary>One of the two is made at the first row.</summary>
    public Window Window;

    public Watch Watch;

    private PermutationAlarm permutationAlarm;
    private bool isOpen;

    public static StoredKind Kind => StoredKind.Monitor;

    public readonly bool IsReady => Settings.IsAdaptive ? Watch.IsReady : Time >= Settings.Window;

    private readonly Block<double> Incoming => Settings.IsAdaptive ? Watch.History.Incoming : Window.Rows.Incoming;

    /// <summary>Takes the memory that the monitor keeps, unless it has that.</summary>
    public void Open(Call call, long columns)
    {
        if (isOpen)
        {
            return;
        }

        Allocator memory = call.OwnedBy(ref Header.Memory);
        Settings = Settings with { Columns = columns };
        if (Settings.IsAdaptive)
        {
            Settings = Settings with { Window = Settings.Window > 0 ? Settings.Window : Watch.WindowFor(columns) };
            Watch = new Watch(memory, Settings);
        }
        else
        {
            Window = new Window(memory, Settings);
        }

        permutationAlarm = Settings.IsSelfCalibrating ? new PermutationAlarm(memory, Settings) : default;
        isOpen = !call.Failed;
    }

    /// <summary>Copies a row in as the next one, or refuses it. The monitor does not change.</summary>
    public readonly void Stage(Call call, in Batch batch, long place) =>
        Cells.Stage(call, batch.Rows, batch.Row(place), batch.Places.Span, Settings.NanPolicy, Incoming);

    /// <summary>Takes in the staged row. Null if it is old, or if memory runs out, which changes nothing.</summary>
    public Step? Advance(Call call, ref Batch batch, long place)
    {
        double stamp = batch.Stamp(place);
        long fingerprint = double.IsNaN(stamp) ? 0 : Cells.Fingerprint(Incoming.Span);
        if (!double.IsNaN(stamp) && batch.IsOld(place, Arrivals, fingerprint))
        {
            Arrivals.Skipped++;
            return null;
        }

        var now = new Moment(Time + 1, stamp, IsInSeconds: (double.IsNaN(stamp) ? Arrivals.Unit : batch.Unit) > 0);
        Step step = Settings.IsAdaptive ? Adapt(call, now) : Slide(now.Time);
        if (call.Failed)
        {
            return null;
        }

        Time++;
        if (!double.IsNaN(stamp))
        {
            Arrivals.Add(stamp, batch.Unit, fingerprint);
        }

        return step;
    }

    /// <summary>Forgets the stream, and keeps the settings and what a calibration gave.</summary>
    public void Forget()
    {
        Header.Memory.Release();
        Time = 0;
        Event = default;
        Arrivals = new Arrivals();
        isOpen = false;
        Watch = default;
        Heading = Heading with { Zone = default };
        if (Settings.IsSelfCalibrating || Settings.IsAdaptive)
        {
            Settings = Settings with { Columns = 0, Window = Settings.IsAdaptive ? 0 : Settings.Window };
            Header.Words.Release();
            Heading = default;
        }
    }

    private Step Adapt(Call call, Moment now)
    {
        double statistic = Watch.Advance(call, now);
        Event = Watch.Ledger.Event;
        var verdict = new Verdict(statistic, PValue: double.NaN, Alarms: Event.End == now.Time);
        return verdict.Alarms
            ? new Step(now.Time, IsReady, verdict, Event.Location, Event)
            : Step.Idle(now.Time, IsReady) with { Verdict = verdict };
    }

    private Step Slide(long time)
    {
        bool isFull = time >= Settings.Window;
        Window.Push(scan: isFull);
        var thresholdAlarm = new ThresholdAlarm(Settings);
        return !isFull ? Step.Idle(time, isReady: false)
            : Settings.IsSelfCalibrating ? Judge(ref permutationAlarm, time)
            : Judge(ref thresholdAlarm, time);
    }

    private Step Judge<TRule>(ref TRule rule, long time) where TRule : struct, IAlarmRule
    {
        Verdict verdict = rule.Judge(Window, time);
        long start = time - Settings.Window;
        long split = rule.LocatesByW ? Window.Curve.RawLocation : Window.Curve.Location;
        long location = Window.Curve.IsFlat ? ScanCurve.NoLocation : start + split;
        if (!verdict.Alarms)
        {
            return new Step(time, IsReady: true, verdict, location, default);
        }

        var alarm = new Alarm(time, verdict.Statistic, location, LocationByZ: start + Window.Curve.Location);
        Event = new EventRule(Settings.Window, rule.LocatesByW).Next(Event, alarm);
        return new Step(time, IsReady: true, verdict, location, Event);
    }
}
