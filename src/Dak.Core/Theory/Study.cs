using Dak.Core.Numerics;

namespace Dak.Core.Theory;

/// <summary>A planned study of N rows with one change, and the two bounds of the power theorem (section 4.5).</summary>
/// <param name="Sigma">The null scale, which the bounds take as known.</param>
/// <param name="VarianceBound">The paper's C_alt, a bound on d Var W(t).</param>
internal readonly record struct Study(int N, int Location, double Delta, double Sigma, double VarianceBound)
{
    /// <summary>The null scale of independent continuous columns: sqrt(V) of one column with ranks 1 to N.</summary>
    public static double IndependentSigma(double n) => Math.Sqrt(2 * (n * n - 1) / 45) / n;

    /// <summary>sqrt(d) delta / sigma, on which the local power depends.</summary>
    public double Signal(long d) => Math.Sqrt(d) * Delta / Sigma;

    /// <summary>The fewest columns that give a signal.</summary>
    public double ColumnsFor(double signal) =>
        Math.Max(1, Math.Ceiling(Arithmetic.Square(Math.Max(0, signal) * Sigma / Delta)));

    /// <summary>A lower bound on the power of the paper's test, whose critical value is given.</summary>
    public double PowerBound(long d, double criticalValue)
    {
        double margin = Math.Sqrt(d) * Delta - Sigma * criticalValue;
        return margin > 0 && criticalValue > 0 ? Math.Max(0, 1 - VarianceBound / (margin * margin)) : 0;
    }

    /// <summary>A lower bound on the chance that the largest W is exactly at the change.</summary>
    public double LocalizationBound(long d)
    {
        double gap = ExpectedScan.Separation(N, Location);
        return Math.Max(0, 1 - 4 * VarianceBound * N / (gap * gap * d * Delta * Delta));
    }
}
