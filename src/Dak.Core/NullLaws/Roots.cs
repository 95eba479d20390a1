namespace Dak.Core;

/// <summary>An increasing function with a root.</summary>
internal interface IIncreasing
{
    bool TryEvaluate(ref Call call, double x, out double value);
}

/// <summary>Root finding without delegates, which would allocate.</summary>
internal static class Roots
{
    private const double Tolerance = 1e-10;

    /// <summary>Takes secant steps from a guess, damped by the Anderson-Bjorck rule once the root is bracketed.</summary>
    public static bool TrySolve<T>(ref Call call, T function, double guess, double step, out double root) where T : struct, IIncreasing
    {
        root = guess;
        if (!function.TryEvaluate(ref call, root, out double value))
        {
            return false;
        }

        double other = root, otherValue = value;
        for (int round = 0; round < 300; round++)
        {
            bool bracketed = (value < 0) != (otherValue < 0);
            if (Math.Abs(value) <= Tolerance || (bracketed && Math.Abs(root - other) <= Tolerance * Math.Abs(root)))
            {
                return true;
            }

            // Outside a bracket the secant may go only so far. Inside, every eighth step bisects, so that a flat
            // stretch cannot stall the search.
            double secant = root - value * (root - other) / (value - otherValue), reach = Math.ScaleB(step, round);
            double next = bracketed ? (round % 8 == 7 ? (root + other) / 2 : secant)
                : (root - secant) * value > 0 && Math.Abs(root - secant) < reach ? secant
                : root - Math.Sign(value) * reach;
            if (!function.TryEvaluate(ref call, next, out double nextValue))
            {
                return false;
            }

            if (!bracketed || (nextValue < 0) != (value < 0))
            {
                (other, otherValue) = (root, value);
            }
            else
            {
                otherValue *= nextValue / value < 1 ? 1 - nextValue / value : 0.5;
            }

            (root, value) = (next, nextValue);
        }

        return call.Fail(Status.Internal, "a root search in Dak did not converge; please report it");
    }
}
