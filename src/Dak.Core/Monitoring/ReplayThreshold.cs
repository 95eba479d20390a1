namespace Dak.Core;

/// <summary>The threshold that gives a replay of the reference one false alarm in every arl rows.</summary>
internal static class ReplayThreshold
{
    // 200 run lengths put the simulation error near 7%.
    private const int ReplayedRuns = 200;
    private const double LongestReplay = 2e7;
    private const int WindowsNeeded = 2;
    private const int WindowsWanted = 5;

    // Windows that tie in exact arithmetic differ by far less than this share.
    private const double Rounding = 1e-9;

    public static bool TrySet(ref Call call, in MatrixView reference, ref MonitorSettings settings)
    {
        bool resample = settings.Method == Method.Resample;
        long window = settings.Window, rows = reference.Rows;
        long wanted = Math.Max(WindowsWanted * window, resample ? 0 : (long)Math.Ceiling(settings.Arl));
        if (settings.Arl <= window)
        {
            return call.Refuse(
                $"arl must be greater than the window, {window}, since a run length counts the rows that fill it, not {settings.Arl}");
        }

        if (rows < WindowsNeeded * window)
        {
            return call.Fail(
                Status.InvalidData,
                $"the reference has {rows} rows; window={window} needs at least {WindowsNeeded * window}, and {wanted} are wanted; shorten the window, or use a monitor without a reference");
        }

        if (rows < wanted)
        {
            call.Warn(Warnings.ShortReference,
                $"the reference has {rows} rows, and {wanted} are wanted for window={window} and arl={settings.Arl}; false alarms may come early");
        }

        long length = resample ? (long)Math.Min(ReplayedRuns * settings.Arl, LongestReplay) : rows;
        if (!call.Rent(length - window + 1, out Block<double> path)
            || !Replay.TryRun(ref call, reference, settings, path, out Replay replay))
        {
            return false;
        }

        if (replay.Variance == 0)
        {
            return Calibrator.RefuseConstant(ref call);
        }

        // A path much shorter than arl says nothing about a height that is passed so rarely, and gives its highest.
        double alarms = 2 * length < settings.Arl ? 0 : path.Length / settings.Arl;
        settings.Sigma = Math.Sqrt(settings.Columns * replay.Variance);
        settings.Coverage = replay.Coverage;
        settings.Threshold = PassedSoOften(path, window, alarms);
        return CountAlarms(path, window, settings.Threshold) > 0 || TryKeepInReach(ref call, reference, path, ref settings);
    }

    // An alarm takes a statistic above the threshold, so k alarms call for peak k + 1, counting from the highest.
    // That also makes the mean run length on new rows the path's length over k.
    private static double PassedSoOften(Block<double> path, long window, double alarms)
    {
        long whole = (long)alarms;
        double upper = Height(path, window, whole + 1);
        double lower = Height(path, window, whole + 2);
        double height = upper + (alarms - whole) * (lower - upper);
        return height + Rounding * Math.Abs(height);
    }

    // With few columns and a short window, chance alone can give the highest statistic more often than once in arl rows.
    private static bool TryKeepInReach(ref Call call, in MatrixView reference, Block<double> path, ref MonitorSettings settings)
    {
        if (!PerfectStep.TryStatistic(ref call, reference, settings, out double step))
        {
            return false;
        }

        if (step > 0 && step <= settings.Threshold)
        {
            settings.Threshold = step * (1 - Rounding);
            long run = path.Length / Math.Max(1, CountAlarms(path, settings.Window, settings.Threshold));
            call.Warn(Warnings.NoPower,
                $"no alarm would be possible with arl={settings.Arl}: in a window of {settings.Window} the reference "
                + $"itself looks like a perfect step; the threshold is set just below that, so expect a false alarm "
                + $"about every {run} rows, or lengthen the window");
        }

        return true;
    }

    // Each alarm restarts with an empty window.
    private static long CountAlarms(Block<double> path, long window, double threshold)
    {
        long count = 0;
        for (long k = 0; k < path.Length; k++)
        {
            if (path[k] > threshold)
            {
                count++;
                k += window - 1;
            }
        }

        return count;
    }

    // The greatest height that the path reaches `times` times, or its lowest if it is too short for that.
    private static double Height(Block<double> path, long window, long times)
    {
        double passed = double.MaxValue, missed = double.MinValue;
        foreach (double statistic in path.Span)
        {
            passed = Math.Min(passed, statistic);
            missed = Math.Max(missed, statistic);
        }

        for (int halvings = 0; halvings < 60; halvings++)
        {
            double middle = (passed + missed) / 2;
            if (CountAlarms(path, window, middle) >= times)
            {
                passed = middle;
            }
            else
            {
                missed = middle;
            }
        }

        return missed;
    }
}
