namespace Dak.Core;

/// <summary>Sets a monitor's threshold from reference rows that hold no change.</summary>
internal static class Calibrator
{
    private const int ReplayWindow = 20;

    // The autocorrelation check reads at most this many rows.
    private const int CheckedRows = 500;
    private const double ChangeLevel = 0.001;

    public static bool Run(ref Call call, in Options options, MatrixView reference, out CalibrationState calibration)
    {
        calibration = default;
        Method method = options.Method == Method.Default ? Method.Resample : options.Method;
        bool gaussian = method is Method.Hac or Method.Whitened;
        long window = options.Window != Options.Unset ? options.Window : gaussian ? reference.Rows : ReplayWindow;
        if (!((method != Method.Permutation || call.Refuse(
            "method must be 'resample', 'empirical', 'hac' or 'whitened' for a calibration; the permutation monitor needs none"))
            && HacScale.CheckMethod(ref call, options, method)
            && MonitorSettings.TryRunLength(
                ref call, options, method == Method.Resample ? Limits.DrawnRunLength : Limits.RunLength, out double arl)
            && DataChecks.Layout(ref call, reference) && DataChecks.EnoughRows(ref call, reference.Rows)
            && (window <= Limits.Window
                || call.Fail(Status.LimitExceeded,
                    $"the window defaults to the reference's {window} rows, and the limit is {Limits.Window}; pass window"))))
        {
            return false;
        }

        var settings = new MonitorSettings(method, options.Ties, options.NanPolicy, window, reference.Columns, arl, 0, 0, options.Seed);
        bool ok = (gaussian
            ? TryGaussian(ref call, options, reference, ref settings)
            : ReplayThreshold.TrySet(ref call, reference, ref settings))
            && (method == Method.Empirical || TryWarnIfAutocorrelated(ref call, options, reference));
        calibration = new CalibrationState(settings);
        return ok;
    }

    public static bool RefuseConstant(ref Call call) =>
        call.Fail(Status.Degenerate,
            "the reference has no variation, so its scale is zero; calibrate on rows that vary as the stream will");

    // The paper's monitor (section 5.2). The squared scale is averaged over every window of the reference.
    private static bool TryGaussian(ref Call call, in Options options, in MatrixView reference, ref MonitorSettings settings)
    {
        long windows = reference.Rows - settings.Window + 1;
        if (windows < 1)
        {
            return call.Fail(Status.InvalidData,
                $"the reference has {reference.Rows} rows, and window={settings.Window} needs at least {settings.Window}");
        }

        if (!HacScale.TryBandwidth(ref call, options, reference.Columns, out int bandwidth))
        {
            return false;
        }

        double hac = 0, whitened = 0, squaredCoverage = 0;
        for (long first = 0; first < windows; first++)
        {
            nint mark = call.Scratch.Mark;
            MatrixView rows = reference.SliceRows(first, settings.Window);
            double variance = 0;
            if (!((windows == 1 || call.ProceedOuter((double)first / windows))
                && (settings.Method == Method.Hac
                    ? HacScale.TryEstimate(ref call, options, rows, bandwidth, out PairSums sums, out variance)
                    : ColumnPass.TrySum(ref call, options, rows, out sums))
                && ScanCurve.TryCompute(ref call, sums, out ScanCurve curve)))
            {
                // Name a missing value by its place in the reference, not in the window.
                return call.Status == Status.MissingValue && DataChecks.RefuseMissing(ref call, reference);
            }

            (hac, whitened) = (hac + variance, whitened + reference.Columns * curve.Variance);
            squaredCoverage += sums.SquaredCoverage();
            call.Scratch.Release(mark);
        }

        settings.Sigma = Math.Sqrt((settings.Method == Method.Hac ? hac : whitened) / windows);
        if (settings.Sigma == 0)
        {
            return whitened == 0
                ? RefuseConstant(ref call)
                : call.Fail(Status.Degenerate, $"{ChangeTest.ZeroScale}; use method='resample'");
        }

        HacScale.WarnIfUnreliable(ref call, settings.Sigma, Math.Sqrt(whitened / windows));
        double alpha = options.Alpha != Options.Unset ? options.Alpha : 1 / settings.Arl;
        settings.Coverage = Math.Sqrt(squaredCoverage / windows);
        if (!new GaussianLimit((int)settings.Window, standardized: false).TryQuantile(ref call, alpha, out double threshold)
            || !PerfectStep.TryStatistic(ref call, reference, settings, out double step))
        {
            return false;
        }

        settings.Threshold = threshold;
        if (step > 0 && step <= threshold)
        {
            call.Warn(Warnings.NoPower,
                $"no alarm is possible: a perfect step in every column gives {step:G3}, and the threshold is "
                + $"{threshold:G3}; this method needs many nearly independent columns, so use method='resample'");
        }

        return true;
    }

    private static bool TryWarnIfAutocorrelated(ref Call call, in Options options, in MatrixView reference)
    {
        var source = new Source(reference.SliceRows(0, Math.Min(reference.Rows, CheckedRows)));
        if (!source.TrySum(ref call, options, out PairSums sums)
            || !Autocorrelation.TryDetect(ref call, Runs.Within(sums), default, out bool found))
        {
            return false;
        }

        // That check sets changes aside, and so a drift that can be cut into them. A reference should have neither.
        if (!found && !RunTester.TryRejectWhole(ref call, sums, ChangeLevel, out found))
        {
            return false;
        }

        if (found)
        {
            call.Warn(
                Warnings.Autocorrelation,
                "neighbouring reference rows are more alike than chance allows (autocorrelation, drift or a change), and this method "
                + "assumes independent rows, so false alarms will not come as asked; use method='empirical'");
        }

        return true;
    }
}
