using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Diagnostics;
using Dak.Core.Layouts;
using Dak.Core.Monitoring;
using Dak.Core.NullLaws;
using Dak.Core.Platform;
using Dak.Core.Streams;

namespace Dak.Core.Methods;

/// <summary>Sets a monitor's threshold from reference rows that hold no change.</summary>
internal static class CalibrateMethod
{
    private const int ReplayWindow = 20;
    private const int WindowsNeeded = 2, WindowsWanted = 5;

    public static KeptSettings Perform(Call call, in Options given, MatrixView reference)
    {
        Options options = given.OmittingByDefault();
        MonitorSettings asked = Check(call, options, reference);
        Heading heading = StreamChecks.Heading(call, options, reference.Columns) with { Zone = default };
        if (call.Failed)
        {
            return default;
        }

        if (asked.Method != Method.Empirical && ReferenceOrder.Matters(call, reference, options.Rules()))
        {
            asked = ForOrderedRows(call, options, reference.Rows, asked);
        }

        var kept = new KeptSettings(call.Failed ? default
            : asked.IsGaussian ? SetByGaussianLimit(call, options, reference, asked)
            : SetByReplay(call, reference, asked));
        heading.Replace(call, ref kept.Header, ref kept.Heading);
        return kept;
    }

    // Only a replay in the reference's own order keeps its autocorrelation, and that takes a whole run length.
    private static MonitorSettings ForOrderedRows(Call call, in Options options, long rows, in MonitorSettings asked)
    {
        const string finding =
            "neighbouring reference rows are more alike than chance allows (autocorrelation, drift or a change)";
        if (options.Method != Method.Default)
        {
            call.Warn(Warnings.Autocorrelation,
                $"{finding}, and this method assumes independent rows, so false alarms will not come as asked; use "
                + $"method='empirical'");
            return asked;
        }

        if (rows < asked.Arl)
        {
            call.Fail(Status.InvalidData,
                $"{finding}, so a threshold takes at least arl = {asked.Arl} of them, and there are {rows}; give "
                + $"more rows, or use a monitor without a calibration, which learns such noise");
        }

        return asked with { Method = Method.Empirical };
    }

    private static MonitorSettings Check(Call call, in Options options, in MatrixView reference)
    {
        Method method = options.Method == Method.Default ? Method.Resample : options.Method;
        if (method is Method.Permutation or Method.Adaptive)
        {
            call.Refuse(
                "method must be 'resample', 'empirical', 'hac' or 'whitened' for a calibration; the permutation "
                + "and adaptive monitors need none");
        }

        OptionChecks.BandwidthApplies(call, options);
        double longest = method == Method.Resample ? Limits.DrawnRunLength : Limits.RunLength;
        double arl = OptionChecks.RunLength(call, options, longest);
        DataChecks.Layout(call, reference);
        DataChecks.EnoughRows(call, reference.Rows);
        long usualWindow = method is Method.Hac or Method.Whitened ? reference.Rows : ReplayWindow;
        long window = options.Window == Options.Unset ? usualWindow : options.Window;
        if (window > Limits.Window)
        {
            call.Fail(Status.LimitExceeded,
                $"the window defaults to the reference's {window} rows, and the limit is {Limits.Window}; pass window");
        }

        return new MonitorSettings(
            method, options.Ties, options.NanPolicy, window, reference.Columns, arl, options.Seed);
    }

    private static MonitorSettings SetByGaussianLimit(
        Call call, in Options options, in MatrixView reference, in MonitorSettings asked)
    {
        if (reference.Rows < asked.Window)
        {
            call.Fail(Status.InvalidData,
                $"the reference has {reference.Rows} rows, and window={asked.Window} needs at least {asked.Window}");
        }

        int? bandwidth = asked.Method == Method.Hac ? OptionChecks.Bandwidth(call, options, reference.Columns) : null;
        var scale = ReferenceScale.Of(call, reference, options.Rules(), asked.Window, bandwidth);
        double sigma = asked.Method == Method.Hac ? scale.Hac : scale.Whitened;
        if (sigma == 0 && scale.Whitened == 0)
        {
            RefuseConstant(call);
        }
        else if (sigma == 0)
        {
            Doubts.RefuseZeroHacScale(call, otherMethod: "resample");
        }

        double alpha = options.Alpha == Options.Unset ? 1 / asked.Arl : options.Alpha;
        Require.GaussianAlpha(call, alpha);
        double threshold = new GaussianLimit((int)asked.Window, standardized: false).Quantile(call, alpha);
        MonitorSettings settings = asked with { Threshold = threshold, Sigma = sigma, Coverage = scale.Coverage };

        Doubts.WarnIfHacIsUnreliable(call, sigma, scale.Whitened);
        double step = PerfectStep.Statistic(call, reference, settings);
        if (step > 0 && step <= threshold)
        {
            call.Warn(Warnings.NoPower,
                $"no alarm is possible: a perfect step in every column gives {step:G3}, and the threshold is "
                + $"{threshold:G3}; this method needs many nearly independent columns, so use method='resample'");
        }

        return settings;
    }

    private static MonitorSettings SetByReplay(Call call, in MatrixView reference, in MonitorSettings asked)
    {
        CheckReplay(call, reference.Rows, asked);
        var replay = Replay.Of(call, reference, asked);
        if (replay.Variance == 0)
        {
            RefuseConstant(call);
        }

        if (call.Failed)
        {
            return default;
        }

        MonitorSettings settings = asked with
        {
            Threshold = replay.Path.ThresholdFor(asked.Arl),
            Sigma = Math.Sqrt(asked.Columns * replay.Variance),
            Coverage = replay.Coverage,
        };
        bool everAlarms = replay.Path.CountAlarms(settings.Threshold) > 0;
        return everAlarms ? settings : KeepInReach(call, reference, replay.Path, settings);
    }

    private static void CheckReplay(Call call, long rows, in MonitorSettings asked)
    {
        long window = asked.Window;
        long oneRun = asked.Method == Method.Resample ? 0 : (long)Math.Ceiling(asked.Arl);
        long wanted = Math.Max(WindowsWanted * window, oneRun);
        if (asked.Arl <= window)
        {
            call.Refuse(
                $"arl must be greater than the window, {window}, since a run length counts the rows that fill it, "
                + $"not {asked.Arl}");
        }
        else if (rows < WindowsNeeded * window)
        {
            call.Fail(Status.InvalidData,
                $"the reference has {rows} rows; window={window} needs at least {WindowsNeeded * window}, and "
                + $"{wanted} are wanted; shorten the window, or use a monitor without a reference");
        }
        else if (rows < wanted)
        {
            call.Warn(Warnings.ShortReference,
                $"the reference has {rows} rows, and {wanted} are wanted for window={window} and arl={asked.Arl}; "
                + $"false alarms may come early");
        }
    }

    // With few columns and a short window, chance alone can give the highest statistic more than once in arl rows.
    private static MonitorSettings KeepInReach(
        Call call, in MatrixView reference, in AlarmPath path, in MonitorSettings settings)
    {
        double step = PerfectStep.Statistic(call, reference, settings);
        if (step <= 0 || step > settings.Threshold)
        {
            return settings;
        }

        double threshold = AlarmPath.JustBelow(step);
        call.Warn(Warnings.NoPower,
            $"no alarm would be possible with arl={settings.Arl}: in a window of {settings.Window} the reference "
            + $"itself looks like a perfect step; the threshold is set just below that, so expect a false alarm "
            + $"about every {path.RunLength(threshold)} rows, or lengthen the window");
        return settings with { Threshold = threshold };
    }

    private static void RefuseConstant(Call call) => call.Fail(
        Status.Degenerate,
        "the reference has no variation, so its scale is zero; calibrate on rows that vary as the stream will");
}
