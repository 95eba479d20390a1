namespace Dak.Core.Numerics;

/// <summary>Eigenvalues of a symmetric tridiagonal matrix, by implicit QR steps with Wilkinson's shift.</summary>
internal static class Tridiagonal
{
    private const double Negligible = 1e-14;
    private const int MostSteps = 50;

    /// <summary>Turns the diagonal into the eigenvalues, and vector k into the eigenvector of value k.</summary>
    /// <param name="beside">The entries (k, k + 1). They are overwritten.</param>
    /// <param name="vectors">Zero on entry.</param>
    public static void Diagonalize(Span<double> diagonal, Span<double> beside, Matrix vectors)
    {
        double size = 0;
        for (int k = 0; k < diagonal.Length; k++)
        {
            vectors[k][k] = 1;
            size = Math.Max(size, Math.Abs(diagonal[k]));
        }

        for (int last = diagonal.Length - 1; last > 0; last--)
        {
            for (int step = 0; step < MostSteps && Math.Abs(beside[last - 1]) > Negligible * size; step++)
            {
                int first = last - 1;
                while (first > 0 && Math.Abs(beside[first - 1]) > Negligible * size)
                {
                    first--;
                }

                Step(diagonal, beside, vectors, first, last);
            }
        }
    }

    // The shift starts a bulge beside the band, and rotations chase it out at the far end.
    private static void Step(Span<double> diagonal, Span<double> beside, Matrix vectors, int first, int last)
    {
        double half = (diagonal[last - 1] - diagonal[last]) / 2, coupling = Arithmetic.Square(beside[last - 1]);
        double shift = diagonal[last] - coupling / (half + Math.CopySign(Math.Sqrt(half * half + coupling), half));
        double kept = diagonal[first] - shift, bulge = beside[first];
        for (int k = first; k < last; k++)
        {
            double length = Math.Sqrt(kept * kept + bulge * bulge);
            double cos = length > 0 ? kept / length : 1, sin = length > 0 ? bulge / length : 0;
            if (k > first)
            {
                beside[k - 1] = length;
            }

            double a = diagonal[k], b = beside[k], c = diagonal[k + 1];
            diagonal[k] = cos * cos * a + 2 * cos * sin * b + sin * sin * c;
            diagonal[k + 1] = a + c - diagonal[k];
            kept = beside[k] = cos * sin * (c - a) + (cos * cos - sin * sin) * b;
            if (k + 1 < last)
            {
                bulge = sin * beside[k + 1];
                beside[k + 1] *= cos;
            }

            Rotate(vectors[k], vectors[k + 1], cos, sin);
        }
    }

    private static void Rotate(Span<double> a, Span<double> b, double cos, double sin)
    {
        for (int k = 0; k < a.Length; k++)
        {
            double turned = cos * a[k] + sin * b[k];
            b[k] = cos * b[k] - sin * a[k];
            a[k] = turned;
        }
    }
}
