using Dak.Core.Numerics;

namespace Dak.Core.Views;

/// <summary>A small matrix of similarities, U-centred.</summary>
internal readonly struct CentredPairs
{
    /// <summary>Squares that centring has cut to this share are rounding error.</summary>
    public const double Cancelled = 1e-10;

    private readonly Matrix centred;
    private readonly double squares;

    /// <summary>Takes the lower triangle of a matrix of four rows or more, and overwrites all of it.</summary>
    public CentredPairs(Matrix similarities)
    {
        centred = similarities;
        int n = Rows;
        Span<double> sums = stackalloc double[n];
        sums.Clear();
        double raw = 0;
        for (int i = 0; i < n; i++)
        {
            ReadOnlySpan<double> earlier = centred[i][..i];
            Vectors.Add(sums[..i], 1, earlier);
            sums[i] = Vectors.Sum(earlier);
            raw += Vectors.Dot(earlier, earlier);
        }

        double overall = Vectors.Sum(sums) / (n - 1);
        for (int i = 0; i < n; i++)
        {
            Span<double> earlier = centred[i][..i];
            Vectors.Shift(earlier, (overall - sums[i]) / (n - 2));
            Vectors.Add(earlier, -1.0 / (n - 2), sums);
            squares += Vectors.Dot(earlier, earlier);
            centred[i][i] = 0;
        }

        centred.MirrorLower();
        Variance = squares > Cancelled * raw ? 2 * squares / (n * (n - 3)) : 0;
    }

    public int Rows => centred.Count;

    /// <summary>V, as for the paper's A.</summary>
    public double Variance { get; }

    public ReadOnlySpan<double> this[int row] => centred[row];

    /// <summary>
    /// Those of the chi-square that is as skewed as the scan: tr(A^2)^3 / tr(A^3)^2, from 1 to the most.
    /// </summary>
    public double DegreesOfFreedom(double most)
    {
        double cubes = 0, second = 2 * squares;
        for (int i = 0; i < Rows; i++)
        {
            cubes += centred.Form(centred[i], centred[i]);
        }

        return Variance == 0 ? 1 : cubes > 0 ? Math.Clamp(second * Arithmetic.Square(second / cubes), 1, most) : most;
    }
}
