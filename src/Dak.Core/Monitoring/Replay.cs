using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Monitoring;

/// <summary>
/// A reference played through a monitor's window: in random order with no row twice in a window (resample), or in its
/// own order (empirical).
/// </summary>
/// <param name="Variance">The mean of V over the windows.</param>
/// <param name="Coverage">The windows' coverage, weighted towards the fullest, in which the path's peaks arise.</param>
internal readonly record struct Replay(AlarmPath Path, double Variance, double Coverage)
{
    // 200 run lengths put the simulation error near 7%.
    private const int ResampledRuns = 200;
    private const double LongestResample = 2e7;

    /// <summary>The path is in scratch memory.</summary>
    public static Replay Of(Call call, in MatrixView reference, in MonitorSettings settings)
    {
        bool resamples = settings.Method == Method.Resample;
        long size = settings.Window;
        long length = resamples ? (long)Math.Min(ResampledRuns * settings.Arl, LongestResample) : reference.Rows;
        Block<double> path = call.Scratch.Take<double>(length - size + 1);

        using ScratchScope scope = call.Scope();
        var window = new Window(call.Scratch, settings);
        var resampler = new Resampler(call.Scratch, reference.Rows, size, settings.Seed);

        // Every row is checked, whether or not it will be drawn.
        for (long i = 0; i < reference.Rows && call.Continues(0); i++)
        {
            Cells.Stage(call, reference, i, places: [], settings.NanPolicy, window.Rows.Incoming);
        }

        double variance = 0, squares = 0, fourthPowers = 0;
        for (long step = 0; step < length && call.Continues((double)step / length); step++)
        {
            bool isFull = step >= size - 1;
            long row = resamples ? resampler.Draw(step) : step;
            Cells.Stage(call, reference, row, places: [], NanPolicy.Omit, window.Rows.Incoming);
            window.Push(scan: isFull);
            if (isFull)
            {
                path[step - size + 1] = CalibratedStatistic.Of(window, settings);
                variance += window.Curve.Variance / path.Length;
                double square = window.SquaredCoverage;
                squares += square;
                fourthPowers += square * square;
            }
        }

        return new Replay(new AlarmPath(path, size), variance, squares == 0 ? 1 : Math.Sqrt(fourthPowers / squares));
    }

    // The first window - 1 places of the pool hold the rows still in the window, and draws come from the rest.
    private struct Resampler
    {
        private readonly Block<long> pool;
        private readonly long held;
        private Generator generator;

        public Resampler(Allocator memory, long rows, long window, long seed)
        {
            pool = memory.Take<long>(rows);
            held = window - 1;
            generator = Seeds.Replay(seed);
            for (long i = 0; i < pool.Length; i++)
            {
                pool[i] = i;
            }
        }

        public long Draw(long step)
        {
            long place = step % held;
            long drawn = held + generator.Below(pool.Length - held);
            (pool[place], pool[drawn]) = (pool[drawn], pool[place]);
            return pool[place];
        }
    }
}
