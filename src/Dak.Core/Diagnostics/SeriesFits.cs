using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Diagnostics;

/// <summary>
/// Penalized fits of a series that sums to zero. A fit is the sum of squares that it explains, less its penalties.
/// The line, like the first change, is free.
/// </summary>
internal static class SeriesFits
{
    public static double BestPolynomial(ReadOnlySpan<double> series, in TimePolynomials polynomials, double perDegree)
    {
        double explained = 0, best = 0;
        for (int degree = 1; degree <= TimePolynomials.HighestDegree; degree++)
        {
            explained += Arithmetic.Square(Arithmetic.Dot(series, polynomials[degree]));
            best = Math.Max(best, explained - (degree - 1) * perDegree);
        }

        return best;
    }

    /// <summary>Optimal partitioning, into two or more steps of two or more rows.</summary>
    public static double BestSteps(Call call, ReadOnlySpan<double> series, double perChange)
    {
        int n = series.Length;
        using ScratchScope scope = call.Scope();
        Block<double> running = call.Scratch.Take<double>(n + 1);
        Block<double> upToChange = call.Scratch.Take<double>(n + 1);
        double fit = 0;
        for (int end = 1; end <= n && call.Continues((double)end / n); end++)
        {
            running[end] = running[end - 1] + series[end - 1];
            fit = double.NegativeInfinity;
            for (int start = 2; start <= end - 2; start++)
            {
                double sum = running[end] - running[start];
                fit = Math.Max(fit, upToChange[start] + sum * sum / (end - start));
            }

            upToChange[end] = Math.Max(running[end] * running[end] / end, fit - perChange);
        }

        return fit;
    }

    /// <summary>The variance about each run's own mean, pooled.</summary>
    public static double VarianceWithin(ReadOnlySpan<double> series, in SteadyRuns runs)
    {
        double squares = Arithmetic.Dot(series, series);
        for (int k = 0; k < runs.Count; k++)
        {
            double sum = 0;
            foreach (double value in series[runs[k].First..runs[k].End])
            {
                sum += value;
            }

            squares -= sum * sum / runs[k].Rows;
        }

        return Math.Max(0, squares) / Math.Max(1, series.Length - runs.Count);
    }
}
