using Dak.Core.Platform;

namespace Dak.Core.Numerics;

/// <summary>The lower triangular L for which L L' is a given symmetric matrix.</summary>
internal static class Cholesky
{
    // A pivot with no more than this share of its diagonal entry is rounding error.
    private const double Exhausted = 1e-9;

    /// <summary>
    /// In place, from the lower triangle. False unless the matrix is positive definite. If it is only semidefinite, L
    /// still serves, and has columns of zeros.
    /// </summary>
    public static bool Factor(Call call, Matrix a)
    {
        bool isDefinite = true;
        for (int i = 0; i < a.Count && call.Continues((double)i / a.Count); i++)
        {
            Span<double> row = a[i];
            Solve(a, row[..i]);
            double pivot = row[i] - Vectors.Dot(row[..i], row);
            bool isPositive = pivot > Exhausted * Math.Abs(row[i]);
            row[i] = isPositive ? Math.Sqrt(pivot) : 0;
            row[(i + 1)..].Clear();
            isDefinite &= isPositive;
        }

        return isDefinite;
    }

    /// <summary>Turns b into the x for which L x = b.</summary>
    public static void Solve(Matrix lower, Span<double> b)
    {
        for (int j = 0; j < b.Length; j++)
        {
            ReadOnlySpan<double> row = lower[j];
            b[j] = row[j] > 0 ? (b[j] - Vectors.Dot(row[..j], b)) / row[j] : 0;
        }
    }

    /// <summary>Turns b into the x for which L' x = b.</summary>
    public static void SolveTransposed(Matrix lower, Span<double> b)
    {
        for (int j = b.Length - 1; j >= 0; j--)
        {
            b[j] = lower[j][j] > 0 ? b[j] / lower[j][j] : 0;
            Vectors.Add(b[..j], -b[j], lower[j]);
        }
    }
}
