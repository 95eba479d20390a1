namespace Dak.Core;

/// <summary>
/// Thresholds from a replay of the reference: in random order with no row twice in a window (resample), or in its
/// own order (empirical). The threshold gives the replay one false alarm in every arl rows.
/// </summary>
internal static class ReplayThreshold
{
    // 200 run lengths put the simulation error near 7%.
    private const int ReplayedRuns = 200;
    private const double LongestReplay = 2e7;
    private const int WindowsNeeded = 2;
    private const int WindowsWanted = 5;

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
            || !TryReplay(ref call, reference, settings, path, out double variance))
        {
            return false;
        }

        settings.Sigma = Math.Sqrt(settings.Columns * variance);
        settings.Threshold = Height(path, window, Math.Max(1, (long)(length / settings.Arl)));
        return variance > 0 || Calibrator.RefuseConstant(ref call);
    }

    private static bool TryReplay(
        ref Call call, in MatrixView reference, in MonitorSettings settings, Block<double> path, out double variance)
    {
        variance = 0;
        bool resample = settings.Method == Method.Resample;
        long size = settings.Window, length = path.Length + size - 1;
        if (!Window.TryCreate(ref call, ref call.Scratch, settings, out Window window)
            || !call.Rent(reference.Rows, out Block<long> pool))
        {
            return false;
        }

        for (long i = 0; i < reference.Rows; i++)
        {
            pool[i] = i;
            if (!window.TryStage(ref call, reference, i, settings.NanPolicy) || !call.Proceed(0))
            {
                return false;
            }
        }

        var generator = new Generator(settings.Seed, 0);
        for (long step = 0; step < length; step++)
        {
            // The first size - 1 places of the pool hold the rows still in the window; draws come from the rest.
            long place = step % (size - 1), drawn = size - 1 + generator.Below(reference.Rows - size + 1),
                row = resample ? pool[drawn] : step;
            (pool[place], pool[drawn]) = (pool[drawn], pool[place]);
            if (!window.TryStage(ref call, reference, row, NanPolicy.Omit) || !call.Proceed((double)step / length))
            {
                return false;
            }

            window.Push(scan: step >= size - 1);
            if (step >= size - 1)
            {
                path[step - size + 1] = window.Weighted;
                variance += window.Curve.Variance / path.Length;
            }
        }

        return true;
    }

    // The greatest height that the path reaches `alarms` times, when each alarm restarts with an empty window.
    private static double Height(Block<double> path, long window, long alarms)
    {
        // z is at most N and V below 1, so every value lies between these.
        double reached = -window, missed = window;
        for (double middle; (middle = (reached + missed) / 2) > reached && middle < missed;)
        {
            long count = 0;
            double lowest = double.MaxValue;
            for (long k = 0; k < path.Length && count < alarms; k++)
            {
                if (path[k] >= middle)
                {
                    (count, lowest, k) = (count + 1, Math.Min(lowest, path[k]), k + window - 1);
                }
            }

            (reached, missed) = count == alarms ? (lowest, missed) : (reached, middle);
        }

        return reached;
    }
}
