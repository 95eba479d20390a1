using Dak.Core.Platform;

namespace Dak.Core.Numerics;

/// <summary>The largest eigenvalues of a symmetric matrix, and their vectors, by Lanczos's method.</summary>
internal readonly struct LeadingEigenpairs
{
    // The steps beyond twice the number wanted. Values that stand clear of the rest have converged long before.
    private const int SpareSteps = 12;

    // A new direction this short, beside the product that it came from, is rounding error.
    private const double Exhausted = 1e-9;

    /// <summary>Largest first. They are zero beyond the matrix's rank.</summary>
    public readonly Block<double> Values;

    public readonly Matrix Directions;

    /// <summary>In scratch memory.</summary>
    public LeadingEigenpairs(Call call, Matrix symmetric, int count, int spareSteps = SpareSteps)
    {
        Values = call.Scratch.Take<double>(count);
        Directions = new Matrix(call.Scratch, count, symmetric.Length);

        using ScratchScope scope = call.Scope();
        int most = Math.Min(symmetric.Length, 2 * count + spareSteps);
        var basis = new Matrix(call.Scratch, most, symmetric.Length);
        var inBasis = new Matrix(call.Scratch, most, most);
        Block<double> diagonal = call.Scratch.Take<double>(most), beside = call.Scratch.Take<double>(most);
        Reduce(call, symmetric, basis, diagonal.Span, beside.Span);
        if (call.Failed)
        {
            return;
        }

        Tridiagonal.Diagonalize(diagonal.Span, beside.Span, inBasis);
        for (int place = 0; place < count; place++)
        {
            int largest = Order.FirstMaximum(diagonal.Span);
            Values[place] = Math.Max(0, diagonal[largest]);
            basis.Combine(inBasis[largest], Directions[place]);
            diagonal[largest] = double.MinValue / 2;
        }
    }

    // Fills an orthonormal basis in which the matrix is tridiagonal. What is left once it is exhausted stays zero.
    private static void Reduce(Call call, Matrix symmetric, Matrix basis, Span<double> diagonal, Span<double> beside)
    {
        Span<double> next = call.Scratch.Take<double>(symmetric.Length).Span;
        Generator random = Seeds.StartingVector();
        foreach (ref double entry in next)
        {
            entry = random.Uniform() - 0.5;
        }

        double length = Vectors.Normalize(next);
        for (int step = 0; step < basis.Count && length > 0 && call.Continues((double)step / basis.Count); step++)
        {
            next.CopyTo(basis[step]);
            symmetric.MultiplySymmetric(basis[step], next);
            diagonal[step] = Vectors.Dot(next, basis[step]);
            double product = Math.Sqrt(Vectors.Dot(next, next));

            // In exact arithmetic the last two would do. Rounding brings the others back.
            for (int earlier = step; earlier >= 0; earlier--)
            {
                Vectors.Add(next, -Vectors.Dot(next, basis[earlier]), basis[earlier]);
            }

            length = beside[step] = Vectors.Normalize(next, Exhausted * product);
        }
    }
}
