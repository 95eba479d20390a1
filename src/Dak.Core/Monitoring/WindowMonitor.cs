using Dak.Core.Adaptive;
using Dak.Core.Data;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Monitoring;

/// <summary>What a monitor reports for one row.</summary>
/// <param name="Location">The rows of the stream before the window's best split.</param>
/// <param name="Event">With an alarm, the event so far.</param>
internal readonly record struct Step(long Time, bool IsReady, Verdict Verdict, long Location, AlarmEvent Event);

/// <summary>The sliding-window monitor of section 5, or the window of an adaptive one.</summary>
internal struct WindowMonitor(MonitorSettings settings) : IStored
{
    public StoredHeader Header = new(Kind);
    public MonitorSettings Settings = settings;
    public long Time;

    /// <summary>The latest event. Earlier ones are the caller's to keep, so memory stays flat.</summary>
    public AlarmEvent Event;

    /// <summary>Made at the first row.</summary>
    public Window Window;

    /// <summary>Made at the first row, for the adaptive method.</summary>
    public Watch Watch;

    private PermutationAlarm permutationAlarm;
    private bool isOpen;

    public static StoredKind Kind => StoredKind.Monitor;

    public readonly bool IsReady => Settings.IsAdaptive ? Watch.Taken >= Watch.WarmUp : Time >= Settings.Window;

    /// <summary>Checks every row, and leaves the last one staged. A refusal leaves the monitor as it was.</summary>
    public void Admit(Call call, in MatrixView rows)
    {
        if (call.Failed || rows.Rows == 0)
        {
            return;
        }

        if (!isOpen)
        {
            Open(call, rows.Columns);
        }

        for (long i = 0; i < rows.Rows && call.Continues(0); i++)
        {
            Window.Stage(call, rows, i, Settings.NanPolicy);
        }

        if (call.Failed && Time == 0)
        {
            Forget();
        }
    }

    /// <summary>Takes all the memory that the monitor will ever need.</summary>
    public void Open(Call call, long columns)
    {
        Allocator memory = call.OwnedBy(ref Header.Memory);
        Settings = Settings with { Columns = columns };
        if (Settings.IsAdaptive)
        {
            Settings = Settings with { Window = Watch.WindowFor(columns) };
            Watch = new Watch(call, memory, (int)Settings.Window, Settings.Arl, Settings.Threshold);
        }

        Window = new Window(memory, Settings);
        permutationAlarm = Settings.IsSelfCalibrating ? new PermutationAlarm(memory, Settings) : default;
        isOpen = !call.Failed;
    }

    /// <summary>Takes in the staged row. It cannot fail or be cancelled, so a row is never half taken.</summary>
    public Step Advance()
    {
        Time++;
        if (Settings.IsAdaptive)
        {
            return Adapt();
        }

        Window.Push(scan: IsReady);
        if (!IsReady)
        {
            var none = new Verdict(double.NaN, double.NaN, Alarms: false);
            return new Step(Time, IsReady: false, none, ScanCurve.NoLocation, default);
        }

        if (Settings.IsSelfCalibrating)
        {
            return Judge(ref permutationAlarm);
        }

        var thresholdAlarm = new ThresholdAlarm(Settings);
        return Judge(ref thresholdAlarm);
    }

    /// <summary>Forgets the stream and keeps the settings.</summary>
    public void Forget()
    {
        Header.Memory.Release();
        Time = 0;
        Event = default;
        isOpen = false;
        Watch = default;
        if (Settings.IsSelfCalibrating || Settings.IsAdaptive)
        {
            Settings = Settings with { Columns = 0, Window = Settings.IsAdaptive ? 0 : Settings.Window };
        }
    }

    private Step Adapt()
    {
        Outlook outlook = Watch.Advance(ref Window.Rows, Time);
        var verdict = new Verdict(IsReady ? outlook.Evidence : double.NaN, PValue: double.NaN, outlook.Alarms);
        long location = outlook.Location ?? ScanCurve.NoLocation;
        if (!outlook.Alarms)
        {
            return new Step(Time, IsReady, verdict, location, default);
        }

        long start = outlook.StartsEvent ? Time : Event.Start;
        Event = outlook.StartsEvent || outlook.Evidence > Event.Statistic
            ? new AlarmEvent(start, Time, Time, location, outlook.Evidence)
            : Event with { End = Time };
        return new Step(Time, IsReady, verdict, location, Event);
    }

    private Step Judge<TRule>(ref TRule rule) where TRule : struct, IAlarmRule
    {
        Verdict verdict = rule.Judge(Window, Time);
        long start = Time - Settings.Window;
        long split = rule.LocatesByW ? Window.Curve.RawLocation : Window.Curve.Location;
        long location = Window.Curve.IsFlat ? ScanCurve.NoLocation : start + split;
        if (!verdict.Alarms)
        {
            return new Step(Time, IsReady: true, verdict, location, default);
        }

        var alarm = new Alarm(Time, verdict.Statistic, location, LocationByZ: start + Window.Curve.Location);
        Event = new EventRule(Settings.Window, rule.LocatesByW).Next(Event, alarm);
        return new Step(Time, IsReady: true, verdict, location, Event);
    }
}
