using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;

namespace Dak.Core.Seasons;

/// <summary>
/// A pattern that repeats: a few harmonics, or a free profile with a value for each phase. It is fitted in turn with
/// the level, and robustly, so that neither a step nor a cycle that fails to come gets into it.
/// </summary>
/// <param name="Harmonics">0 for a profile.</param>
internal readonly record struct Season(double Period, int Harmonics)
{
    private const int MostRounds = 12;

    // Huber's bound on a residual, in median sizes: 2.7 standard deviations of a normal law.
    private const double Bound = 4;

    // A difference twice as large as this many others is a step. Those of a season recur.
    private const int Recurring = 5;

    public int Parameters(int rows) => Harmonics > 0 ? 2 * Harmonics : Phases(rows) - 1;

    /// <summary>Takes out the steps that stand alone, in place.</summary>
    public static void RemoveSteps(
        Span<double> y, ReadOnlySpan<double> times, Span<double> work, int recurring = Recurring)
    {
        for (int t = 1; t < y.Length; t++)
        {
            work[t] = Math.Abs(y[t] - y[t - 1]) / Math.Max(1, times[t] - times[t - 1]);
        }

        double bar = y.Length > 2 * Recurring ? 2 * Order.Largest(work[1..y.Length], recurring) : double.MaxValue;
        double last = y[0];
        for (int t = 1; t < y.Length; t++)
        {
            double difference = y[t] - last;
            last = y[t];
            y[t] = y[t - 1] + (Math.Abs(difference) > bar * Math.Max(1, times[t] - times[t - 1]) ? 0 : difference);
        }
    }

    /// <summary>From each column, in place.</summary>
    public void Remove(Call call, in Panel panel)
    {
        using ScratchScope scope = call.Scope();
        var observed = new Observed(call.Scratch, panel.Length);
        Block<Complex> turns = call.Scratch.Take<Complex>(Harmonics > 0 ? panel.Length : 0);
        for (int column = 0, turned = 0; column < panel.Width && call.Continues(0); column++)
        {
            observed.Gather(panel, column);
            for (int t = 0; t < observed.Count && Harmonics > 0 && Math.Min(turned, observed.Count) < panel.Length; t++)
            {
                turns[t] = Fourier.Turn(observed.Times[t] / Period);
            }

            turned = observed.Count;
            Remove(call, observed.Values, observed.Times, turns.Span, Phases(panel.Length));
            Observed.Scatter(observed.Values, panel.Columns[column]);
        }
    }

    private static double SubtractHarmonics(
        Span<double> y, Span<double> residuals, ReadOnlySpan<Complex> turns, Span<Complex> waves, int harmonics)
    {
        double removed = 0;
        waves.Fill(Fourier.One);
        for (int harmonic = 1; harmonic <= harmonics; harmonic++)
        {
            double cc = 0, cs = 0, ss = 0, cy = 0, sy = 0;
            for (int t = 0; t < y.Length; t++)
            {
                Complex wave = waves[t] *= turns[t];
                cc += wave.Real * wave.Real;
                cs += wave.Real * wave.Imaginary;
                ss += wave.Imaginary * wave.Imaginary;
                cy += wave.Real * residuals[t];
                sy += wave.Imaginary * residuals[t];
            }

            // With two rows to a cycle, the sine is zero.
            double ridge = 1e-6 * y.Length, determinant = (cc + ridge) * (ss + ridge) - cs * cs;
            double a = (cy * (ss + ridge) - sy * cs) / determinant, b = (sy * (cc + ridge) - cy * cs) / determinant;
            for (int t = 0; t < y.Length; t++)
            {
                double part = a * waves[t].Real + b * waves[t].Imaginary;
                y[t] -= part;
                residuals[t] -= part;
            }

            removed += a * cy + b * sy;
        }

        return removed;
    }

    // A period that is not whole has its rows at ever new phases, so it needs finer ones.
    private int Phases(int rows) =>
        (int)(Period == Math.Round(Period) ? Period : Math.Max(Math.Ceiling(Period), Math.Min(4 * Period, rows / 6.0)));

    private void Remove(Call call, Span<double> y, ReadOnlySpan<double> times, ReadOnlySpan<Complex> turns, int phases)
    {
        using ScratchScope scope = call.Scope();
        var work = new Matrix(call.Scratch, 2, y.Length);
        Span<double> given = call.Scratch.Copy<double>(y).Span;
        Span<Complex> waves = call.Scratch.Take<Complex>(Harmonics > 0 ? y.Length : 0).Span;
        PhaseGroups groups = Harmonics > 0 ? default : new PhaseGroups(call, times, Period, phases);

        // At first the residuals are the season itself. A cycle that fails bends that first level, and bounded
        // residuals would not mend the few phases that it spoils, so a profile takes medians until they settle.
        bool isRough = true;
        for (int round = 0; round < MostRounds && call.Continues(0); round++)
        {
            Span<double> residuals = Residuals(y, times, work, areBounded: !isRough);
            double left = Sides.MeanSquare(residuals), removed = Harmonics > 0
                ? SubtractHarmonics(y, residuals, turns, waves, Harmonics)
                : groups.Subtract(y, residuals, work[1], byMedians: isRough);
            bool hasSettled = removed <= left + Arithmetic.Square(Differences.Negligible);
            if (hasSettled && !isRough)
            {
                break;
            }

            isRough &= Harmonics == 0 && !hasSettled;
        }

        if (!call.Failed)
        {
            Vectors.Add(given, -1, y);
            RemoveGrowth(y, Residuals(y, times, work, areBounded: true), times, season: given);
        }
    }

    // A season often grows with its series. The season is overwritten.
    private static void RemoveGrowth(
        Span<double> y, Span<double> residuals, ReadOnlySpan<double> times, Span<double> season)
    {
        double middle = Sides.Mean(times), mean = Sides.Mean(season);
        for (int t = 0; t < y.Length; t++)
        {
            season[t] = (season[t] - mean) * (times[t] - middle);
        }

        Vectors.Normalize(season, Differences.Negligible);
        double growth = Vectors.Dot(season, residuals);
        bool pays = growth * growth > PortableMath.Log(y.Length) * Sides.MeanSquare(residuals);
        Vectors.Add(y, pays ? -growth : 0, season);
    }

    /// <summary>About the level, in the first of two vectors of working space.</summary>
    public Span<double> Residuals(ReadOnlySpan<double> y, ReadOnlySpan<double> times, Matrix work, bool areBounded)
    {
        Span<double> residuals = work[0];
        y.CopyTo(residuals);

        // A profile can have an edge, which in few cycles recurs less often.
        double edges = Harmonics > 0 || y.IsEmpty ? Recurring : (times[y.Length - 1] - times[0]) / Period;
        RemoveSteps(residuals, times, work[1], (int)Math.Clamp(edges, 3, Recurring));
        RemoveLevel(residuals, times, work[1]);
        residuals.CopyTo(work[1]);
        Vectors.ScaleAbsolute(work[1], Bound);
        double bound = areBounded ? Order.Quantile(work[1], 0.5) : double.MaxValue;
        foreach (ref double residual in residuals)
        {
            residual = Math.Clamp(residual, -bound, bound);
        }

        return residuals;
    }

    // The level runs straight between the means of whole cycles, in which the season cancels.
    private void RemoveLevel(Span<double> y, ReadOnlySpan<double> times, Span<double> level)
    {
        double lastTime = 0, lastMean = 0, slope = 0;
        int filled = 0;
        for (int first = 0, end; first < y.Length; first = end)
        {
            for (end = first + 1; end < y.Length && times[end] - times[first] < Period; end++)
            {
            }

            // The last cycle overlaps the one before, so that it is whole too.
            int from = first;
            for (; end == y.Length && from > 0 && times[^1] - times[from - 1] < Period; from--)
            {
            }

            double time = Sides.Mean(times[from..end]), mean = Sides.Mean(y[from..end]);
            slope = first == 0 ? 0 : (mean - lastMean) / (time - lastTime);
            for (; first > 0 && filled < y.Length && times[filled] <= time; filled++)
            {
                level[filled] = mean + slope * (times[filled] - time);
            }

            lastTime = time;
            lastMean = mean;
        }

        for (; filled < y.Length; filled++)
        {
            level[filled] = lastMean + slope * (times[filled] - lastTime);
        }

        Vectors.Add(y, -1, level);
    }
}
