namespace Dak.Core;

/// <summary>
/// A reference played through a monitor's window: in random order with no row twice in a window (resample), or in its
/// own order (empirical).
/// </summary>
internal struct Replay
{
    /// <summary>The mean of V over the windows.</summary>
    public double Variance;

    private double squares, fourthPowers;

    /// <summary>The windows' coverage, weighted towards the fullest, in which the path's peaks arise.</summary>
    public readonly double Coverage => squares == 0 ? 1 : Math.Sqrt(fourthPowers / squares);

    /// <summary>Fills <paramref name="path"/> with the statistic of each full window.</summary>
    public static bool TryRun(ref Call call, in MatrixView reference, in MonitorSettings settings, Block<double> path, out Replay replay)
    {
        replay = default;
        nint mark = call.Scratch.Mark;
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
            long place = step % (size - 1);
            long drawn = size - 1 + generator.Below(reference.Rows - size + 1);
            long row = settings.Method == Method.Resample ? pool[drawn] : step;
            (pool[place], pool[drawn]) = (pool[drawn], pool[place]);
            if (!window.TryStage(ref call, reference, row, NanPolicy.Omit) || !call.Proceed((double)step / length))
            {
                return false;
            }

            window.Push(scan: step >= size - 1);
            if (step >= size - 1)
            {
                path[step - size + 1] = window.Statistic(settings);
                replay.Variance += window.Curve.Variance / path.Length;
                double square = window.SquaredCoverage;
                replay.squares += square;
                replay.fourthPowers += square * square;
            }
        }

        call.Scratch.Release(mark);
        return true;
    }
}
