using Dak.Core.Numerics;
using Dak.Core.Platform;
using Lane = System.Numerics.Vector<double>;

namespace Dak.Core.StateSpace;

/// <summary>Minus the log likelihood, at the best variance of first differences.</summary>
internal readonly record struct Likelihood(double Cost, double Variance);

/// <summary>What the filter did at a row, which the smoother undoes.</summary>
/// <param name="Precision">One over the innovation's variance.</param>
/// <param name="Decay">The AR coefficient, over the time since the row before.</param>
/// <param name="ResetsRate">A ramp starts here, or has ended.</param>
internal readonly record struct Update(State Gain, double Precision, double Decay, bool ResetsRate);

/// <summary>
/// The exact likelihood of y = level + AR(1) + white noise, in one pass. The level follows a slope and the rate of any
/// ramp. Each vector lane has a noise of its own, and lanes never meet, so their number does not change the bits.
/// </summary>
internal readonly unsafe struct KalmanFilter(Allocator memory, int columns)
{
    private const long One = 1023L << 52, Fraction = (1L << 52) - 1;

    private readonly Block<Mean> means = memory.Take<Mean>(columns);

    /// <param name="shocks">In order.</param>
    public void Evaluate(
        Call call, in Series series, ReadOnlySpan<Shock> shocks, ReadOnlySpan<Noise> noises, Span<Likelihood> results)
    {
        for (int first = 0; first < noises.Length; first += Lane.Count)
        {
            int count = Math.Min(Lane.Count, noises.Length - first);
            Pass(call, series, shocks, noises.Slice(first, count), results.Slice(first, count), default, default);
        }
    }

    /// <summary>Also keeps each row's update, and its innovations.</summary>
    public Likelihood Record(
        Call call, in Series series, ReadOnlySpan<Shock> shocks, Noise noise, Block<Update> updates, Matrix innovations)
    {
        Span<Likelihood> result = stackalloc Likelihood[1];
        updates[0] = new Update(new State(Level: 1, 0, 0, 0), Precision: 0, Decay: 0, ResetsRate: false);
        innovations[0].Clear();
        Pass(call, series, shocks, [noise], result, updates, innovations);
        return result[0];
    }

    // The innovations' typical variance is not under the least that rounding leaves. Stuck rows would dilute it.
    private static Likelihood Concentrated(in Series series, double logDeterminant, double squares)
    {
        int innovations = Math.Max(1, series.IsStuck.Span[1..].Count(false));
        double mean = squares / series.Columns / innovations;
        double variance = Math.Max(mean, series.LeastVariance * PortableMath.Exp(-logDeterminant / innovations));
        double deviance = logDeterminant + innovations * (PortableMath.Log(variance) + mean / variance);
        return new Likelihood(double.IsFinite(deviance) ? series.Freedom / 2 * deviance : double.MaxValue, variance);
    }

    private void Pass(
        Call call, in Series series, ReadOnlySpan<Shock> shocks, ReadOnlySpan<Noise> noises, Span<Likelihood> results,
        Block<Update> updates, Matrix innovations)
    {
        var noise = new NoiseLanes(noises);
        int rows = series.Rows, width = series.Columns, next = 0, rampEnd = -1, rowsPerLook = 1 + (1 << 18) / width;
        double* y = series.Values.Values.Data, times = series.Times.Data, variances = series.Variances.Data;
        double* kept = innovations.Values.Data;
        Mean* mean = means.Data;

        // The covariance of the level (l), slope (s), AR (a) and rate (r). The first row fixes the level.
        Lane aa = noise.Stationary * variances[0], la = -aa, ll = aa + noise.White * variances[0];
        Lane ls = default, lr = default, ss = default, sa = default, sr = default, ar = default, rr = default;
        for (; next < shocks.Length && shocks[next].IsTrend; next++)
        {
            ss += new Lane(shocks[next].Variance);
        }

        for (int j = 0; j < width; j++)
        {
            mean[j] = new Mean { Level = new Lane(y[j]) };
        }

        Lane squares = default, product = Lane.One, decay = noise.Coefficient;
        Vector<long> exponents = default;
        double lastStep = 1;
        for (int t = 1, look = 1; t < rows; t++)
        {
            if (--look == 0)
            {
                look = rowsPerLook;
                rows = call.Continues(0) ? rows : 0;
            }

            double step = times[t] - times[t - 1], scale = variances[t];
            if (step != lastStep)
            {
                decay = noise.Decay(step);
                lastStep = step;
            }

            // Time passes.
            Lane bend = noise.SlopeWalk * (scale * step);
            ll += (ls + ls + ss * step) * step + noise.Walk * (scale * step) + bend * (step * step / 3);
            ls += (ss + bend * 0.5) * step;
            la = (la + sa * step) * decay;
            lr += sr * step;
            ss += bend;
            sa *= decay;
            ar *= decay;
            aa = decay * decay * aa + noise.Stationary * scale * (Lane.One - decay * decay);

            // Shocks arrive.
            bool resetsRate = t == rampEnd;
            double rate = 0;
            for (; next < shocks.Length && shocks[next].At == t; next++)
            {
                Shock shock = shocks[next];
                ll += new Lane(shock.Shape == Shape.Step ? shock.Variance : 0);
                ss += new Lane(shock.Shape == Shape.Slope ? shock.Variance : 0);
                if (shock.Shape == Shape.Ramp)
                {
                    resetsRate = true;
                    rate = shock.Variance;
                    rampEnd = shock.End;
                }
            }

            if (resetsRate)
            {
                lr = sr = ar = default;
                rr = new Lane(rate);
            }

            ll += lr + lr + rr;
            ls += sr;
            la += ar;
            lr += rr;

            // The row is seen. The level's own entry is written so that a huge shock does not cancel.
            Lane white = noise.White * scale, withLevel = ll + la, withSlope = ls + sa, withAr = la + aa;
            Lane withRate = lr + ar, variance = Vector.MaxNative(withLevel + withAr + white, new Lane(1e-12));
            Lane precision = Lane.One / variance, kl = withLevel * precision, ks = withSlope * precision;
            Lane ka = withAr * precision, kr = withRate * precision;
            ll = (ll * (aa + white) - la * la) * precision;
            ls -= kl * withSlope;
            la -= kl * withAr;
            lr -= kl * withRate;
            ss -= ks * withSlope;
            sa -= ks * withAr;
            sr -= ks * withRate;
            aa -= ka * withAr;
            ar -= ka * withRate;
            rr -= kr * withRate;

            y += width;
            Lane sum = default;
            for (int j = 0; j < width; j++)
            {
                Lane ownRate = resetsRate ? default : mean[j].Rate;
                Lane level = mean[j].Level + mean[j].Slope * step + ownRate, autoregression = mean[j].Ar * decay;
                Lane innovation = new Lane(y[j]) - level - autoregression;
                mean[j].Level = level + kl * innovation;
                mean[j].Slope += ks * innovation;
                mean[j].Ar = autoregression + ka * innovation;
                mean[j].Rate = ownRate + kr * innovation;
                sum += innovation * innovation;
                if (kept != null)
                {
                    kept[(long)t * width + j] = innovation[0];
                }
            }

            // The determinant is a product, whose exponent is kept apart. A stuck row earns nothing by fitting.
            squares += sum * precision;
            Vector<long> bits = Vector.AsVectorInt64(series.IsStuck[t] ? product : product * variance);
            exponents += bits >>> 52;
            product = Vector.AsVectorDouble(bits & new Vector<long>(Fraction) | new Vector<long>(One));
            if (kept != null)
            {
                updates[t] = new Update(new State(kl[0], ks[0], ka[0], kr[0]), precision[0], decay[0], resetsRate);
            }
        }

        for (int lane = 0; lane < noises.Length; lane++)
        {
            double exponent = exponents[lane] - 1023.0 * (series.Rows - 1);
            results[lane] =
                Concentrated(series, exponent * PortableMath.LogTwo + PortableMath.Log(product[lane]), squares[lane]);
        }
    }

    private struct Mean
    {
        public Lane Level, Slope, Ar, Rate;
    }

    /// <summary>The variances of a noise in each lane. Spare lanes repeat the last.</summary>
    private readonly struct NoiseLanes
    {
        public readonly Lane White, Stationary, Walk, SlopeWalk, Coefficient;

        private readonly Lane logCoefficient;

        public NoiseLanes(ReadOnlySpan<Noise> noises)
        {
            Span<double> variances = stackalloc double[Noise.Components];
            double coefficient = 0, logarithm = 0;
            for (int lane = 0; lane < Lane.Count; lane++)
            {
                if (lane < noises.Length)
                {
                    noises[lane].FillVariances(variances);
                    coefficient = noises[lane].Coefficient;
                    logarithm = PortableMath.Log(Math.Max(Math.Abs(coefficient), 1e-300));
                }

                White = White.WithElement(lane, variances[Noise.White]);
                Stationary =
                    Stationary.WithElement(lane, variances[Noise.Autoregression] / (1 - coefficient * coefficient));
                Walk = Walk.WithElement(lane, variances[Noise.Walk]);
                SlopeWalk = SlopeWalk.WithElement(lane, variances[Noise.SlopeWalk]);
                Coefficient = Coefficient.WithElement(lane, coefficient);
                logCoefficient = logCoefficient.WithElement(lane, logarithm);
            }
        }

        /// <summary>The coefficient to the power of a step. A negative one changes sign with each whole step.</summary>
        public Lane Decay(double step) => step == 1 ? Coefficient
            : Vector.CopySign(
                PortableMath.Exp(logCoefficient * step, cutoff: -100),
                Math.Round(step) % 2 == 0 ? Lane.One : Coefficient);
    }
}
