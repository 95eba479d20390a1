namespace Dak.Core.Numerics;

/// <summary>Least squares with no negative coefficient, by the active set of Lawson and Hanson.</summary>
internal static class NonNegativeFit
{
    // Keeps the equations solvable when the predictors are as good as collinear.
    private const double Ridge = 1e-11;

    private const double Tolerance = 1e-9;

    /// <param name="products">X'X, row by row, for predictors X of length 1.</param>
    /// <param name="targets">X'y.</param>
    public static void Solve(ReadOnlySpan<double> products, ReadOnlySpan<double> targets, Span<double> coefficients)
    {
        int count = targets.Length;
        Span<bool> isFree = stackalloc bool[count];
        Span<double> trial = stackalloc double[count];
        isFree.Clear();
        coefficients.Clear();
        for (int round = 0; round < 3 * count; round++)
        {
            if (Steepest(products, targets, coefficients, isFree) is not int entering)
            {
                return;
            }

            isFree[entering] = true;
            do
            {
                SolveFree(products, targets, isFree, trial);
            }
            while (!Reach(trial, coefficients, isFree));
        }
    }

    // The coefficient held at zero whose rise would help most.
    private static int? Steepest(
        ReadOnlySpan<double> products, ReadOnlySpan<double> targets, ReadOnlySpan<double> now,
        ReadOnlySpan<bool> isFree)
    {
        int? steepest = null;
        double slope = Tolerance * Math.Sqrt(Arithmetic.Dot(targets, targets));
        for (int k = 0; k < targets.Length; k++)
        {
            double own = targets[k] - Arithmetic.Dot(now, products[(k * targets.Length)..]);
            if (!isFree[k] && own > slope)
            {
                steepest = k;
                slope = own;
            }
        }

        return steepest;
    }

    // Moves towards the trial. False if a coefficient meets zero on the way, where it is then held.
    private static bool Reach(ReadOnlySpan<double> trial, Span<double> coefficients, Span<bool> isFree)
    {
        int blocking = -1;
        double share = 1;
        for (int k = 0; k < trial.Length; k++)
        {
            if (trial[k] < 0 && coefficients[k] / (coefficients[k] - trial[k]) <= share)
            {
                blocking = k;
                share = coefficients[k] / (coefficients[k] - trial[k]);
            }
        }

        for (int k = 0; k < trial.Length; k++)
        {
            coefficients[k] = k == blocking ? 0 : Math.Max(0, coefficients[k] + share * (trial[k] - coefficients[k]));
            isFree[k] &= k != blocking;
        }

        return blocking < 0;
    }

    // Gauss-Jordan elimination. A held coefficient gets the equation "it is zero".
    private static void SolveFree(
        ReadOnlySpan<double> products, ReadOnlySpan<double> targets, ReadOnlySpan<bool> isFree, Span<double> solution)
    {
        int count = targets.Length, width = count + 1;
        Span<double> system = stackalloc double[count * width];
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j < count; j++)
            {
                system[i * width + j] = (isFree[i] && isFree[j] ? products[i * count + j] : 0) + (i == j ? Ridge : 0);
            }

            system[i * width + count] = isFree[i] ? targets[i] : 0;
        }

        for (int pivot = 0; pivot < count; pivot++)
        {
            Span<double> row = system.Slice(pivot * width, width);
            Vectors.Scale(row, 1 / row[pivot]);
            for (int i = 0; i < count; i++)
            {
                if (i != pivot && isFree[i] && isFree[pivot])
                {
                    Vectors.Add(system.Slice(i * width, width), -system[i * width + pivot], row);
                }
            }
        }

        for (int i = 0; i < count; i++)
        {
            solution[i] = system[i * width + count];
        }
    }
}
