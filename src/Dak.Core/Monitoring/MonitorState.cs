namespace Dak.Core;

/// <summary>A run of alarms that belong together, laid out as <c>dak_event</c>. Start is 0 when there is none.</summary>
internal readonly record struct EventData(long Start, long End, long Peak, long Location, double Statistic);

/// <summary>Laid out as <c>dak_step</c>.</summary>
internal readonly record struct StepData(
    long Time, long Ready, double Statistic, double PValue, long Alarm, long Location, EventData Event);

/// <summary>Laid out as <c>dak_monitor_info</c>.</summary>
internal readonly record struct MonitorInfo(Address<MonitorSettings> Settings, long Time);

/// <summary>The sliding-window monitor of section 5. It lives in native memory, behind a handle.</summary>
internal struct MonitorState(MonitorSettings settings) : IStored
{
    public Handle Handle = new(Kind);
    public MonitorSettings Settings = settings;
    public long Time;

    /// <summary>The latest event. Earlier ones are the caller's to keep, so memory stays flat.</summary>
    public EventData Event;

    /// <summary>Made at the first row.</summary>
    public Window Window;

    private SequentialTest test;
    private bool hasWindow;

    public static HandleKind Kind => HandleKind.Monitor;

    public static bool Create(ref Call call, in Options options, ValueTuple none, out MonitorState state)
    {
        bool ok = MonitorSettings.TrySelfCalibrating(ref call, options, out MonitorSettings settings);
        state = new MonitorState(settings);
        return ok;
    }

    public static bool Create(
        ref Call call, in Options options, ref CalibrationState calibration, ValueTuple none, out MonitorState state)
    {
        // A complete reference may watch a stream with gaps, so nan_policy alone can be loosened.
        MonitorSettings settings = calibration.Settings;
        state = new MonitorState(options.NanPolicy == NanPolicy.Omit ? settings with { NanPolicy = NanPolicy.Omit } : settings);
        options.WarnIfOverruled(ref call, "calibration", settings.Ties, settings.NanPolicy);
        return ((options.Window == Options.Unset || options.Window == settings.Window)
                && (options.Arl == Options.Unset || options.Arl == settings.Arl)
                && (options.Alpha == Options.Unset || 1 / options.Alpha == settings.Arl)
                && (options.Seed == 0 || options.Seed == settings.Seed)
                && (options.Ties == Ties.Midrank || options.Ties == settings.Ties))
            || call.Refuse("a calibration fixes window, arl, seed and ties; pass them to calibrate");
    }

    public static bool Describe(ref Call call, in Options options, ref MonitorState state, ValueTuple none, out MonitorInfo info)
    {
        bool ok = call.Keep(1, out Block<MonitorSettings> settings);
        settings.Span.Fill(state.Settings);
        info = new MonitorInfo(settings, state.Time);
        return ok;
    }

    /// <summary>Forgets the stream and keeps the settings.</summary>
    public static bool Reset(ref Call call, in Options options, ref MonitorState state, ValueTuple input, out ValueTuple none)
    {
        state.Forget();
        return true;
    }

    /// <summary>The scan of the current window.</summary>
    public static bool Scan(ref Call call, in Options options, ref MonitorState state, ValueTuple none, out ScanData result)
    {
        result = default;
        return (state.Time >= state.Settings.Window
            || call.Fail(Status.InvalidData, $"the monitor has seen {state.Time} rows, and its window needs {state.Settings.Window}"))
            && ScanData.TryKeep(ref call, state.Window.Curve, state.Settings.Columns, out result);
    }

    public static bool Step(ref Call call, in Options options, ref MonitorState state, MatrixView row, out StepData step)
    {
        bool ok = DataChecks.Layout(ref call, row)
            && (row.Rows == 1
                || call.Fail(Status.InvalidData, $"step takes one row, and this is a batch of {row.Rows}; use run for a batch"))
            && state.TryAdmit(ref call, row);
        step = ok ? state.Advance() : default;
        return ok;
    }

    /// <summary>Checks every row, and leaves the last one staged. A refusal leaves the monitor as it was.</summary>
    public bool TryAdmit(ref Call call, in MatrixView rows)
    {
        if (Settings.Columns != 0 && rows.Columns != Settings.Columns)
        {
            return call.Fail(
                Status.InvalidData, $"a row has length {rows.Columns}, and the monitor's rows have length {Settings.Columns}");
        }

        bool ok = rows.Rows == 0 || hasWindow || TryOpen(ref call, rows.Columns);
        for (long i = 0; ok && i < rows.Rows; i++)
        {
            ok = Window.TryStage(ref call, rows, i, Settings.NanPolicy) && call.Proceed(0);
        }

        if (!ok && Time == 0)
        {
            Forget();
        }

        return ok;
    }

    public bool TryOpen(ref Call call, long columns)
    {
        Settings.Columns = columns;
        return hasWindow = Window.TryCreate(ref call, ref Handle.Memory, Settings, out Window)
            && (Settings.Method != Method.Permutation
                || SequentialTest.TryCreate(
                    ref call, ref Handle.Memory, (int)Settings.Window, Settings.NanPolicy == NanPolicy.Omit, out test));
    }

    /// <summary>Takes in the staged row. It cannot fail or be cancelled, so a row is never half taken.</summary>
    public StepData Advance()
    {
        Time++;
        Window.Push(scan: Time >= Settings.Window);
        if (Time < Settings.Window)
        {
            return new StepData(Time, 0, double.NaN, double.NaN, 0, ScanCurve.NoLocation, default);
        }

        ref ScanCurve curve = ref Window.Curve;
        double pValue = double.NaN, statistic = Window.Statistic(Settings);
        if (Settings.Method == Method.Permutation)
        {
            Call unwatched = default;
            long seed = (long)new Generator(Settings.Seed, Time).Next(),
                draws = (long)Math.Ceiling(SequentialTest.Exceedances * Settings.Arl) - 1;
            test.TryPValue(ref unwatched, curve, 2, statistic, 1 / Settings.Arl, draws, seed, out pValue);
        }

        bool alarm = !curve.IsFlat
            && (Settings.Method == Method.Permutation ? pValue <= 1 / Settings.Arl : statistic > Settings.Threshold);
        long split = Settings.IsGaussian ? curve.RawLocation : curve.Location;
        long location = curve.IsFlat ? ScanCurve.NoLocation : Time - Settings.Window + split;
        if (alarm)
        {
            var rule = new EventRule(Settings.Window, locatesByW: Settings.IsGaussian);
            Event = rule.Next(Event, new Alarm(Time, statistic, location, Time - Settings.Window + curve.Location));
        }

        return new StepData(Time, 1, statistic, pValue, alarm ? 1 : 0, location, alarm ? Event : default);
    }

    private void Forget()
    {
        Handle.Memory.Release();
        (Time, Event, hasWindow) = (0, default, false);
        Settings.Columns = Settings.Method == Method.Permutation ? 0 : Settings.Columns;
    }
}
