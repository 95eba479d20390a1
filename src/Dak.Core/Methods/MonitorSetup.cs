using Dak.Core.Adaptive;
using Dak.Core.Checks;
using Dak.Core.Layouts;
using Dak.Core.Monitoring;
using Dak.Core.NullLaws;
using Dak.Core.Platform;
using Dak.Core.Streams;

namespace Dak.Core.Methods;

/// <summary>Makes monitors, and describes them and their calibrations.</summary>
internal static class MonitorSetup
{
    /// <param name="calibration">Null for a monitor that needs none.</param>
    public static MonitorState Create(Call call, in Options options, Handle<KeptSettings> calibration)
    {
        bool isAdaptive = options.Method == Method.Adaptive
            || (calibration.IsNull && options.Method == Method.Default && !options.NamesAWindowMonitor());
        if (!isAdaptive && options.PeriodCount != Options.Unset)
        {
            call.Refuse("only an adaptive monitor takes period, and it takes no calibration, window, seed or ties");
        }

        if (calibration.IsNull)
        {
            Options omitting = options.OmittingByDefault();
            return new MonitorState(isAdaptive ? Adaptive(call, omitting) : SelfCalibrating(call, omitting));
        }

        using Lease<KeptSettings> kept = calibration.Read(call);
        if (call.Failed)
        {
            return default;
        }

        var monitor = new MonitorState(Calibrated(call, options, kept.State.Settings));
        kept.State.Heading.Replace(call, ref monitor.Header, ref monitor.Heading);
        return monitor;
    }

    public static SettingsLayout DescribeCalibration(Call call, Handle<KeptSettings> handle)
    {
        using Lease<KeptSettings> calibration = handle.Read(call);
        return call.Failed ? default : Present(calibration.State.Settings);
    }

    public static MonitorInfoLayout DescribeMonitor(Call call, Handle<MonitorState> handle)
    {
        using Lease<MonitorState> lease = handle.Read(call);
        if (call.Failed)
        {
            return default;
        }

        ref MonitorState monitor = ref lease.State;
        bool isDescribed = monitor.Settings.IsAdaptive && monitor.Event.Start != 0;
        Block<double> periods = call.Output.Copy<double>(monitor.Watch.Seasons.Periods(call));
        Block<LevelLayout> levels = call.Output.Take<LevelLayout>(monitor.Heading.Levels.Length);
        for (int k = 0; k < levels.Length; k++)
        {
            (long column, Block<byte> label, double value) = monitor.Heading.Levels[k];
            levels[k] = new LevelLayout
            {
                Column = column,
                Label = Text.Of(call.Output, label.Span),
                Value = value,
                Name = Text.Of(call.Output, monitor.Heading.NameOf(column)),
            };
        }

        return new MonitorInfoLayout
        {
            Settings = call.Output.Copy([Present(monitor.Settings)]),
            Time = monitor.Time,
            DescriptionCount = isDescribed ? 1 : 0,
            Descriptions =
                call.Output.Copy<DescriptionLayout>(isDescribed ? [EventReport.Description(call, monitor)] : []),
            Accounts = call.Output.Copy<AccountLayout>(isDescribed ? [EventReport.Account(call, monitor)] : []),
            Skipped = monitor.Arrivals.Skipped,
            LastTime = monitor.Arrivals.Last,
            TimeUnit = monitor.Arrivals.Unit,
            TimeZone = Text.Of(call.Output, monitor.Heading.Zone.Span),
            PeriodCount = periods.Length,
            Periods = periods,
            Named = monitor.Heading.Names.Length > 0,
            LevelCount = levels.Length,
            Levels = levels,
        };
    }

    private static MonitorSettings SelfCalibrating(Call call, in Options options)
    {
        long window = options.MonitorWindow();
        double arl = OptionChecks.RunLength(call, options, Limits.DrawnRunLength);
        double longest = Limits.SelfCalibratedRunLength(window);
        if (arl > longest)
        {
            call.Fail(Status.LimitExceeded,
                $"without a reference, arl must be at most {Math.Floor(longest)} for window={window}; shorten the "
                + $"window, or calibrate");
        }
        else if (window < PermutationCounts.RowsToReach(1 / arl))
        {
            call.Refuse(
                $"window={window} has too few orders for a p-value ever to reach 1 / arl = 1 / {arl}; use "
                + $"window={PermutationCounts.RowsToReach(1 / arl)} or more");
        }

        return new MonitorSettings(
            Method.Permutation, options.Ties, options.NanPolicy, window, Columns: 0, arl, options.Seed);
    }

    private static MonitorSettings Adaptive(Call call, in Options options)
    {
        double arl = OptionChecks.RunLength(call, options, Limits.RunLength);
        if (options.Window != Options.Unset)
        {
            call.Refuse("an adaptive monitor chooses its own rows, and takes no window");
        }
        else if (arl < Limits.LeastAdaptiveRunLength)
        {
            call.Refuse(
                $"arl must be at least {Limits.LeastAdaptiveRunLength} for an adaptive monitor, not {arl}; a window "
                + $"monitor, such as window=30, takes less");
        }

        DesignChecks.Check(call, options with { TimeCount = 0, AtCount = 0 }, rows: 0);
        ToldPeriods periods = call.Failed || options.PeriodCount == Options.Unset
            ? default
            : new ToldPeriods(options.GivenPeriods().Span);
        if (periods.Longest > Limits.ToldPeriod)
        {
            call.Fail(Status.LimitExceeded,
                $"a monitor's period must be at most {Limits.ToldPeriod} rows, not {periods.Longest}");
        }

        return new MonitorSettings(
            Method.Adaptive, options.Ties, options.NanPolicy, Window: 0, Columns: 0, arl, options.Seed,
            Watch.Threshold(arl), Periods: periods);
    }

    private static MonitorSettings Calibrated(Call call, in Options options, in MonitorSettings kept)
    {
        if (options.Method == Method.Adaptive)
        {
            call.Refuse("an adaptive monitor learns from the stream itself, and takes no calibration");
        }

        bool disagrees = (options.Window != Options.Unset && options.Window != kept.Window)
            || (options.Arl != Options.Unset && options.Arl != kept.Arl)
            || (options.Alpha != Options.Unset && 1 / options.Alpha != kept.Arl)
            || (options.Seed != 0 && options.Seed != kept.Seed)
            || (options.Ties != Ties.Midrank && options.Ties != kept.Ties);
        if (disagrees)
        {
            call.Refuse("a calibration fixes window, arl, seed and ties; pass them to calibrate");
        }

        // The threshold of a complete reference holds whether or not the stream may have gaps.
        bool isChosen = (options.Chosen & ChosenRules.NanPolicy) != 0 && kept.Coverage == 1;
        MonitorSettings settings = isChosen ? kept with { NanPolicy = options.NanPolicy } : kept;
        OptionChecks.WarnIfOverruled(call, options, "calibration", settings.Ties, settings.NanPolicy);
        return settings;
    }

    private static SettingsLayout Present(in MonitorSettings settings) => new()
    {
        Method = settings.Method,
        Ties = settings.Ties,
        NanPolicy = settings.NanPolicy,
        Window = settings.Window,
        Columns = settings.Columns,
        Arl = settings.Arl,
        Threshold = settings.Threshold,
        Sigma = settings.Sigma,
        Seed = settings.Seed,
    };
}
