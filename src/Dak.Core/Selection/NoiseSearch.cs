using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.StateSpace;
using static Dak.Core.StateSpace.Noise;

namespace Dak.Core.Selection;

/// <summary>
/// The noise of least penalized cost, given the shocks. From the best of some plain noises it takes Newton steps, and
/// adds or drops components. Trials go in batches, which fill the filter's lanes.
/// </summary>
internal ref struct NoiseSearch(
    Call call, in KalmanFilter filter, in Series series, in Penalties penalties, ReadOnlySpan<Shock> shocks)
{
    private const int Batch = 16, MostRounds = 12;

    /// <summary>A gain in log likelihood that decides nothing.</summary>
    public const double Negligible = 0.05;

    // The AR coefficient stays between -0.9 and 0.999.
    private const double LeastPersistence = -1.5, MostPersistence = 3.8;

    private readonly KalmanFilter filter = filter;
    private readonly Series series = series;
    private readonly Penalties penalties = penalties;
    private readonly ReadOnlySpan<Shock> shocks = shocks;
    private Noise best = Of(white: 0);
    private double least = double.PositiveInfinity;

    // The log variance of a walk that only the whole series can tell from white noise.
    private readonly double Faint => PortableMath.Log(30 / Arithmetic.Square(series.Duration));

    /// <summary>The best of the plain noises and a given one.</summary>
    public Noise Rough(Noise start)
    {
        if (penalties.AllowsDependence)
        {
            Try(
            [
                Of(white: 0), start,
                Of(autoregression: 0, persistence: 0.25), Of(autoregression: 0, persistence: 0.7),
                Of(autoregression: 0, persistence: 1.4), Of(autoregression: 0, persistence: -0.4),
                Of(white: 0, autoregression: -2, persistence: 1.4), Of(autoregression: 0, walk: -4, persistence: 0.6),
                Of(walk: 0), Of(white: 0, walk: -1), Of(white: 0, walk: -4), Of(white: 0, walk: Faint),
                Of(slopeWalk: 0), Of(walk: 0, slopeWalk: -3), Of(white: 0, slopeWalk: -2), Of(white: 0, slopeWalk: -8),
            ]);
        }

        return best;
    }

    public Noise Refined(Noise start)
    {
        Rough(start);
        for (int round = 0; round < MostRounds && penalties.AllowsDependence && !call.Failed; round++)
        {
            double before = least;
            TakeNewtonStep();
            if (before - least < 4 * Negligible)
            {
                SwitchComponents();
            }

            if (before - least < Negligible)
            {
                break;
            }
        }

        return best;
    }

    private static Noise Moved(Noise noise, int parameter, double by) => noise.With(
        parameter,
        parameter == Persistence
            ? Math.Clamp(noise[parameter] + by / 2, LeastPersistence, MostPersistence)
            : noise[parameter] + by);

    private void Try(scoped ReadOnlySpan<Noise> noises) => Try(noises, stackalloc double[noises.Length]);

    private void Try(scoped ReadOnlySpan<Noise> noises, scoped Span<double> costs)
    {
        Span<Likelihood> likelihoods = stackalloc Likelihood[noises.Length];
        filter.Evaluate(call, series, shocks, noises, likelihoods);
        for (int k = 0; k < noises.Length; k++)
        {
            costs[k] = likelihoods[k].Cost + penalties.Of(noises[k]);

            // Rounding must not choose between equals, or the units of the data would.
            if (costs[k] < least - 1e-6)
            {
                best = noises[k];
                least = costs[k];
            }
        }
    }

    private void SwitchComponents()
    {
        Span<Noise> trials = stackalloc Noise[Batch];
        int count = 0;
        for (int k = 0; k < Components; k++)
        {
            if (best.Has(k))
            {
                Noise without = best.With(k, Absent);
                trials[count] = without;
                count += without.Has(without.Largest) ? 1 : 0;
                continue;
            }

            Noise start = k == Autoregression ? best.With(Persistence, 0.8) : best;
            ReadOnlySpan<double> shares = k < Walk ? [-1, -4] : [-1, -4, Faint * (k == Walk ? 1 : 2)];
            foreach (double share in shares)
            {
                trials[count++] = start.With(k, best[best.Largest] + share);
            }
        }

        Try(trials[..count]);
    }

    // Derivatives come from differences of about one standard error. Only ratios of variances matter, so the largest
    // stays as it is.
    private unsafe void TakeNewtonStep()
    {
        Span<int> free = stackalloc int[Components];
        int p = 0, count = 0;
        for (int k = 0; k < Parameters; k++)
        {
            if (k == Persistence ? best.Has(Autoregression) : best.Has(k) && k != best.Largest)
            {
                free[p++] = k;
            }
        }

        Noise from = best;
        double centre = least, h = Math.Min(0.4, 8 / Math.Sqrt(series.Freedom * series.Rows));
        Span<Noise> trials = stackalloc Noise[Batch];
        Span<double> costs = stackalloc double[Batch], step = stackalloc double[p];
        for (int i = 0; i < p; i++)
        {
            trials[count++] = Moved(from, free[i], -h);
            for (int j = 0; j <= i; j++)
            {
                trials[count++] = Moved(Moved(from, free[i], h), free[j], j < i ? h : 0);
            }
        }

        Try(trials[..count], costs);

        // Where the cost is not convex, the diagonal is raised until it is (Levenberg).
        double* entries = stackalloc double[p * p];
        var hessian = new Matrix(new Block<double>(entries, p * p), p, p);
        for (double ridge = 1e-3 * h * h; p > 0 && ridge < 1e12 && !call.Failed; ridge *= 8)
        {
            for (int i = 0; i < p; i++)
            {
                double down = costs[i * (i + 3) / 2], up = costs[Up(i)];
                step[i] = h * (down - up) / 2;
                hessian[i][i] = up + down - 2 * centre + ridge;
                for (int j = 0; j < i; j++)
                {
                    hessian[i][j] = costs[Up(i) - i + j] - up - costs[Up(j)] + centre;
                }
            }

            if (Cholesky.Factor(call, hessian))
            {
                Cholesky.Solve(hessian, step);
                Cholesky.SolveTransposed(hessian, step);
                SearchAlong(from, free[..p], step);
                return;
            }
        }

        static int Up(int i) => i * (i + 3) / 2 + i + 1;
    }

    private void SearchAlong(Noise from, scoped ReadOnlySpan<int> free, scoped Span<double> step)
    {
        ReadOnlySpan<double> lengths = [1, 0.5, 0.2, 2];
        Span<Noise> trials = stackalloc Noise[lengths.Length];
        Vectors.Scale(step, 1 / Math.Max(1, Math.Sqrt(Vectors.Dot(step, step)) / 2));
        for (int k = 0; k < trials.Length; k++)
        {
            trials[k] = from;
            for (int i = 0; i < free.Length; i++)
            {
                trials[k] = Moved(trials[k], free[i], lengths[k] * step[i]);
            }
        }

        Try(trials);
    }
}
