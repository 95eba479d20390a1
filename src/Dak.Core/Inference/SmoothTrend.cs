namespace Dak.Core;

/// <summary>
/// Whether a smooth curve describes the data better than steps do. Steps fitted to a gentle trend leave too little
/// of it within each run to be seen there, so the two descriptions are compared over the whole sample.
/// A unit contrast p of the rows explains -p'Ap.
/// </summary>
internal static class SmoothTrend
{
    private const int Degrees = 3;

    // The line must stand out from noise, in standard deviations, and explain this share of what the steps do.
    private const double LineBar = 3, LineShare = 0.7;

    // What steps may explain beyond the cubic, for each change, in units of sqrt(V): noise gives them about half of it.
    private const double StepAllowance = 6;

    // Ranks bend a long trend, so that a line explains a large share of only a few runs at a time.
    private const int RunsInGroup = 4;

    /// <summary>There must be two runs or more.</summary>
    public static bool TryDetect(ref Call call, in PairSums sums, in SteadyRuns runs, out bool found)
    {
        found = false;
        int n = sums.Rows;
        if (!ScanCurve.TryCreate(ref call, ref call.Scratch, n, out ScanCurve curve)
            || !call.Rent(Degrees * n, out Block<double> polynomials) || !call.Rent(n, out Block<double> series))
        {
            return false;
        }

        int groups = runs.Count / RunsInGroup;
        if (!KeepsItsDirection(sums, runs, 1, ref curve, polynomials, series.Span)
            && !(groups > 1 && KeepsItsDirection(sums, runs, groups, ref curve, polynomials, series.Span)))
        {
            return true;
        }

        // The series is each row's position along the trend. Its fits are compared by Schwarz's criterion.
        if (curve.Rows < n)
        {
            curve.Compute(sums, 0, n);
            FillPolynomials(n, polynomials);
        }

        if (Project(curve, polynomials.Slice(0, n), series.Span) <= LineBar * Math.Sqrt(2 * curve.Variance))
        {
            return true;
        }

        double perParameter = PortableMath.Log(n) * VarianceWithinRuns(series.Span, runs);
        if (!TryBestStepFit(ref call, series.Span, 3 * perParameter, out double stepFit))
        {
            return false;
        }

        found = BestPolynomialFit(series.Span, polynomials, perParameter) > stepFit;
        return true;
    }

    // Steps that each go their own way in many columns look smooth along any one direction, but leave much unexplained.
    private static bool KeepsItsDirection(
        in PairSums sums, in SteadyRuns runs, int groups, ref ScanCurve curve, Block<double> polynomials, Span<double> spare)
    {
        double line = 0, cubic = 0, steps = 0;
        for (int group = 0; group < groups; group++)
        {
            int firstRun = group * runs.Count / groups, endRun = (group + 1) * runs.Count / groups;
            int first = runs.First(firstRun), rows = runs.First(endRun) - first;
            if (rows < Limits.MinRows)
            {
                continue;
            }

            curve.Compute(sums, first, rows);
            FillPolynomials(rows, polynomials);
            for (int degree = 0; degree < Degrees; degree++)
            {
                double explained = Project(curve, polynomials.Slice(degree * rows, rows), spare[..rows]);
                line += degree == 0 ? explained : 0;
                cubic += explained;
            }

            for (int run = firstRun; run < endRun; run++)
            {
                steps += ExplainedByLevel(curve, runs.First(run) - first, runs.End(run) - first);
            }
        }

        return line > LineShare * steps && steps - cubic < StepAllowance * Math.Sqrt(runs.Variance) * (runs.Count - groups);
    }

    // Orthonormal, of degrees 1 to 3 in time.
    private static void FillPolynomials(int n, Block<double> polynomials)
    {
        for (int i = 0; i < n; i++)
        {
            double u = i - (n - 1) / 2.0;
            polynomials[i] = u;
            polynomials[n + i] = u * u - ((double)n * n - 1) / 12;
            polynomials[2 * n + i] = u * (u * u - (3.0 * n * n - 7) / 20);
        }

        for (int degree = 0; degree < Degrees; degree++)
        {
            Span<double> polynomial = polynomials.Slice(degree * n, n);
            double norm = Math.Sqrt(Dot(polynomial, polynomial));
            foreach (ref double value in polynomial)
            {
                value /= norm;
            }
        }
    }

    // Writes -Ap, and returns what p explains.
    private static double Project(in ScanCurve curve, ReadOnlySpan<double> contrast, Span<double> image)
    {
        image.Clear();
        double scale = -curve.CentredScale;
        for (int i = 1; i < curve.Rows; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double likeness = curve.Centred(i, j) * scale;
                image[i] += likeness * contrast[j];
                image[j] += likeness * contrast[i];
            }
        }

        return Dot(image, contrast);
    }

    private static double ExplainedByLevel(in ScanCurve curve, int first, int end)
    {
        double within = 0;
        for (int i = first; i < end; i++)
        {
            for (int j = first; j < i; j++)
            {
                within += curve.Centred(i, j);
            }
        }

        return -2 * within * curve.CentredScale / (end - first);
    }

    private static double VarianceWithinRuns(ReadOnlySpan<double> series, in SteadyRuns runs)
    {
        double squares = Dot(series, series);
        for (int run = 0; run < runs.Count; run++)
        {
            double sum = 0;
            foreach (double value in series[runs.First(run)..runs.End(run)])
            {
                sum += value;
            }

            squares -= sum * sum / (runs.End(run) - runs.First(run));
        }

        return Math.Max(0, squares) / Math.Max(1, series.Length - runs.Count);
    }

    // A fit is the sum of squares that it explains, less its penalties. The line, like the first change, is free.
    private static double BestPolynomialFit(ReadOnlySpan<double> series, Block<double> polynomials, double perDegree)
    {
        double explained = 0, best = 0;
        for (int degree = 0; degree < Degrees; degree++)
        {
            double coefficient = Dot(series, polynomials.Slice(degree * series.Length, series.Length));
            explained += coefficient * coefficient;
            best = Math.Max(best, explained - degree * perDegree);
        }

        return best;
    }

    // Optimal partitioning, into two or more steps of two or more rows. The rows of A sum to zero, so the series does.
    private static bool TryBestStepFit(ref Call call, ReadOnlySpan<double> series, double perChange, out double fit)
    {
        fit = 0;
        int n = series.Length;
        if (!call.Rent(n + 1, out Block<double> running) || !call.Rent(n + 1, out Block<double> upToChange))
        {
            return false;
        }

        for (int end = 1; end <= n; end++)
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

        return call.Proceed(1);
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double total = 0;
        for (int i = 0; i < a.Length; i++)
        {
            total += a[i] * b[i];
        }

        return total;
    }
}
