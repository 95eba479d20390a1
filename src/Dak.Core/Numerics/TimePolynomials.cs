using Dak.Core.Platform;

namespace Dak.Core.Numerics;

/// <summary>The orthonormal polynomials of degrees 1 to 3 in time, at n equally spaced times.</summary>
internal struct TimePolynomials(Allocator memory, int capacity)
{
    public const int HighestDegree = 3;

    private readonly Block<double> values = memory.Take<double>(HighestDegree * capacity);
    private int length;

    public readonly Span<double> this[int degree] => values.Slice((degree - 1) * length, length);

    public void Fill(int n)
    {
        length = n;
        Span<double> line = this[1], square = this[2], cube = this[3];
        for (int i = 0; i < n; i++)
        {
            double u = i - (n - 1) / 2.0;
            line[i] = u;
            square[i] = u * u - ((double)n * n - 1) / 12;
            cube[i] = u * (u * u - (3.0 * n * n - 7) / 20);
        }

        Normalize(line);
        Normalize(square);
        Normalize(cube);
    }

    private static void Normalize(Span<double> polynomial)
    {
        double norm = Math.Sqrt(Arithmetic.Dot(polynomial, polynomial));
        foreach (ref double value in polynomial)
        {
            value /= norm;
        }
    }
}
