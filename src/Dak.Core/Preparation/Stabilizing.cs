using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>
/// Where the noise grows with the level, a peak of it would pass for a change. Such a column gets the started logarithm
/// log(1 + (y - base) / start) under which the sizes of its differences no longer follow their level.
/// </summary>
internal static class Stabilizing
{
    // A smaller tau leaves a skew that Student's law can take, however significant it is in many rows.
    private const double Slight = 0.15;

    // Three standard errors of tau, times the root of the number of rows.
    private const double Significant = 2.4;

    // The logarithm must leave less than this share of tau. It does not where skewed noise is added to a trend or to
    // steps, which it would only distort.
    private const double Left = 0.4;

    // The quantile that is the base. Below it the scale stays linear, so that a few low values do not set it.
    private const double Base = 0.02;

    // The start is sought within this many natural logs of the usual difference.
    private const double Range = 16;

    /// <summary>Neighbouring differences are larger towards one end of the values.</summary>
    public static bool AreSkewed(ReadOnlySpan<double> y) =>
        Math.Abs(TauOfNeighbours(y)) > Math.Max(Slight, Significant / Math.Sqrt(y.Length));

    /// <summary>A panel's only column, in place. It keeps its zero, and a usual difference of about 1.</summary>
    public static void Apply(Call call, in Panel column)
    {
        using ScratchScope scope = call.Scope();
        var observed = new Observed(call.Scratch, column.Length);
        Span<double> work = call.Scratch.Take<double>(column.Length).Span;
        if (call.Failed)
        {
            return;
        }

        observed.Gather(column, 0);
        Span<double> y = observed.Values, logs = work[..y.Length];
        if (!AreSkewed(y))
        {
            return;
        }

        // The long tail is turned upwards.
        double tau = TauOfNeighbours(y);
        Vectors.Scale(y, Math.Sign(tau));
        y.CopyTo(logs);
        double bottom = Order.Quantile(logs, Base);
        Vectors.Shift(y, -bottom);

        // Many values at the base, such as dry days, must not become a level far from all the others.
        double start = Math.Max(Start(y, logs), (double)y.Count(0) / y.Length);
        TakeLogs(y, start, logs);
        double unit = Differences.Usual(call, Differences.Sizes(call, logs, observed.Times));
        if (unit > 0 && Math.Abs(TauOfNeighbours(logs)) < Left * Math.Abs(tau))
        {
            Vectors.Shift(logs, -Log(-bottom, start));
            Vectors.Scale(logs, Math.Sign(tau) / unit);
            Observed.Scatter(logs, column.Columns[0]);
            column.Grains[0] *= (start + 1) / (start + Math.Max(-bottom, 0)) / unit;
        }
    }

    // The largest at which tau is gone among neighbouring rows or among distant ones, by bisection.
    private static double Start(ReadOnlySpan<double> y, Span<double> logs)
    {
        double logStart = 0;
        for (double step = Range / 2; step > 0.01; step /= 2)
        {
            TakeLogs(y, PortableMath.Exp(logStart), logs);
            logStart += TauOfNeighbours(logs) > 0 && TauOfDistant(logs) > 0 ? -step : step;
        }

        return PortableMath.Exp(logStart);
    }

    private static void TakeLogs(ReadOnlySpan<double> y, double start, Span<double> logs)
    {
        for (int t = 0; t < y.Length; t++)
        {
            logs[t] = Log(y[t], start);
        }
    }

    // Its slope is 1 at one usual difference above the base, which keeps the units near what they were.
    private static double Log(double y, double start) =>
        (start + 1) * (y > 0 ? PortableMath.Log(1 + y / start) : y / start);

    private static double TauOfNeighbours(ReadOnlySpan<double> y) => Tau(y, [2, 4, 8, 16]);

    private static double TauOfDistant(ReadOnlySpan<double> y) =>
        Tau(y, [y.Length / 2, y.Length / 3, y.Length / 4, y.Length / 5]);

    // Kendall's, between the sizes of the differences and their midpoints, over the pairs that are these lags apart.
    private static double Tau(ReadOnlySpan<double> y, ReadOnlySpan<int> lags)
    {
        long concordance = 0, pairs = 0;
        foreach (int lag in lags)
        {
            for (int s = 1, t = 1 + lag; t < y.Length; s++, t++, pairs++)
            {
                concordance += Sign(Math.Abs(y[t] - y[t - 1]) - Math.Abs(y[s] - y[s - 1]))
                    * Sign(y[t] + y[t - 1] - (y[s] + y[s - 1]));
            }
        }

        return (double)concordance / Math.Max(1, pairs);
    }

    // Ties must stay so in any units.
    private static int Sign(double x) => (x > Differences.Negligible ? 1 : 0) - (x < -Differences.Negligible ? 1 : 0);
}
