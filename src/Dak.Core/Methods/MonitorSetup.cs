using Dak.Core.Adaptive;
using Dak.Core.Checks;
using Dak.Core.Layouts;
using Dak.Core.Monitoring;
using Dak.Core.NullLaws;
using Dak.Core.Platform;

namespace Dak.Core.Methods;

/// <summary>Makes monitors, and describes them and their calibrations.</summary>
internal static class MonitorSetup
{
    /// <param name="calibration">Null for a monitor that calibrates itself.</param>
    public static WindowMonitor Create(Call call, in Options options, Handle<KeptSettings> calibration) =>
        new(!calibration.IsNull ? Calibrated(call, options, Read(call, calibration))
            : options.Method == Method.Adaptive ? Adaptive(call, options)
            : SelfCalibrating(call, options));

    public static SettingsLayout DescribeCalibration(Call call, Handle<KeptSettings> calibration) =>
        Present(Read(call, calibration));

    public static MonitorInfoLayout DescribeMonitor(Call call, Handle<WindowMonitor> handle)
    {
        using Lease<WindowMonitor> monitor = handle.Read(call);
        if (call.Failed)
        {
            return default;
        }

        bool isDescribed = monitor.State.Settings.IsAdaptive && monitor.State.Event.Start != 0;
        Block<DescriptionLayout> descriptions =
            call.Output.Copy<DescriptionLayout>(isDescribed ? [Present(call, monitor.State.Watch.Description)] : []);
        return new MonitorInfoLayout
        {
            Settings = call.Output.Copy([Present(monitor.State.Settings)]),
            Time = monitor.State.Time,
            DescriptionCount = descriptions.Length,
            Descriptions = descriptions,
        };
    }

    private static DescriptionLayout Present(Call call, in Description description) => new()
    {
        Kind = description.Kind,
        Size = description.Size,
        Count = description.Count,
        Columns = call.Output.Copy(description.Columns[..(int)description.Count]),
    };

    private static MonitorSettings Read(Call call, Handle<KeptSettings> handle)
    {
        using Lease<KeptSettings> calibration = handle.Read(call);
        return call.Failed ? default : calibration.State.Settings;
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
            call.Refuse("an adaptive monitor looks at several scales, and takes no window");
        }
        else if (arl < Limits.LeastAdaptiveRunLength)
        {
            call.Refuse($"arl must be at least {Limits.LeastAdaptiveRunLength} for an adaptive monitor, not {arl}");
        }

        return new MonitorSettings(
            Method.Adaptive, options.Ties, options.NanPolicy, Window: 0, Columns: 0, arl, options.Seed,
            Watch.Threshold(arl));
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

        // A complete reference may watch a stream with gaps, so nan_policy alone can be loosened.
        OptionChecks.WarnIfOverruled(call, options, "calibration", kept.Ties, kept.NanPolicy);
        return options.NanPolicy == NanPolicy.Omit ? kept with { NanPolicy = NanPolicy.Omit } : kept;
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
