namespace Dak.Tests;

/// <summary>The paper's formulas, transcribed literally and slowly. Nothing here is shared with the library.</summary>
internal static class Paper
{
    /// <summary>
    /// The angular kernel of one column: the share of anchors r with (p - r)(q - r) &lt; 0, or the mid-rank distance.
    /// </summary>
    public static double[,] Kernel(double[,] x, int k, Ties ties)
    {
        int n = x.GetLength(0);
        double[] column = [.. Enumerable.Range(0, n).Select(i => x[i, k])];
        double[] anchors = [.. column.Where(value => !double.IsNaN(value))];
        double[] ranks = [.. column.Select(p => anchors.Count(r => r < p) + (anchors.Count(r => r == p) + 1) / 2.0)];
        double Between(double p, double q)
        {
            int count = 0;
            foreach (double r in anchors)
            {
                count += (p < r && r < q) || (q < r && r < p) ? 1 : 0;
            }

            return count;
        }

        double[,] kernel = Build(n, n, (i, j) =>
            (ties == Ties.Strict ? Between(column[i], column[j]) : Math.Abs(ranks[i] - ranks[j])) / n);
        return anchors.Length == n
            ? kernel
            : Centre(kernel, [.. Enumerable.Range(0, n).Where(i => !double.IsNaN(column[i]))]);
    }

    /// <summary>U-centres over some rows, with zeros for the others.</summary>
    public static double[,] Centre(double[,] kernel, int[] rows)
    {
        int m = rows.Length;
        double[] sums = [.. Enumerable.Range(0, kernel.GetLength(0)).Select(i => rows.Sum(j => kernel[i, j]))];
        double total = rows.Sum(i => sums[i]);
        return Build(kernel.GetLength(0), kernel.GetLength(0),
            (i, j) => m < 4 || i == j || !rows.Contains(i) || !rows.Contains(j)
            ? 0
            : kernel[i, j] - (sums[i] + sums[j]) / (m - 2) + total / ((m - 1.0) * (m - 2)));
    }

    public static double[,] MeanKernel(double[,] x, Ties ties)
    {
        double[][,] kernels = [.. Enumerable.Range(0, x.GetLength(1)).Select(k => Kernel(x, k, ties))];
        return Build(x.GetLength(0), x.GetLength(0), (i, j) => kernels.Average(kernel => kernel[i, j]));
    }

    /// <summary>W(t) = 2 T_XY - T_XX - T_YY.</summary>
    public static double W(double[,] kernel, int t)
    {
        int n = kernel.GetLength(0);
        double xy = 0, xx = 0, yy = 0;
        for (int i = 0; i < n; i++)
        {
            double across = 0, within = 0;
            for (int j = 0; j < n; j++)
            {
                across += i < t && j >= t ? kernel[i, j] : 0;
                within += i != j && (i < t) == (j < t) ? kernel[i, j] : 0;
            }

            (xy, xx, yy) = (xy + across, xx + (i < t ? within : 0), yy + (i < t ? 0 : within));
        }

        return 2 * xy / (t * (n - t)) - xx / (t * (t - 1)) - yy / ((n - t) * (n - t - 1));
    }

    public static double[] Curve(double[,] kernel) =>
        [.. Enumerable.Range(2, kernel.GetLength(0) - 3).Select(t => W(kernel, t))];

    public static double K(double n, double t, double later) =>
        2 * (n - 1) * (n - 2) / (later * (later - 1) * (n - t) * (n - t - 1));

    public static double V(double[,] kernel)
    {
        int n = kernel.GetLength(0);
        return Centre(kernel, [.. Enumerable.Range(0, n)]).Flat().Sum(a => a * a) / (n * (n - 3.0));
    }

    public static double HacSigma(double[,] x, Ties ties, int lags)
    {
        int n = x.GetLength(0), d = x.GetLength(1);
        double[][] xi = [.. Enumerable.Range(0, d).Select(k => Curve(Kernel(x, k, ties)))];
        double Ratio(int s)
        {
            double w = xi.Average(curve => curve[s]);
            double Gamma(int r) =>
                Enumerable.Range(0, Math.Max(0, d - r)).Sum(k => (xi[k][s] - w) * (xi[k + r][s] - w)) / d;
            double longRun = Gamma(0) + 2 * Enumerable.Range(1, lags).Sum(r => (1 - r / (lags + 1.0)) * Gamma(r));
            return longRun / K(n, s + 2, s + 2);
        }

        double[] ratios = [.. Enumerable.Range(0, n - 3).Select(Ratio).Order()];
        return Math.Sqrt(Math.Abs((ratios[(n - 4) / 2] + ratios[(n - 3) / 2]) / 2));
    }
}
