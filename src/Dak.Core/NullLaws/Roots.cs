namespace Dak.Core;

/// <summary>An increasing function with a root.</summary>
internal interface IIncreasing
{
    bool TryEvaluate(ref Call call, double x, out double value);
}

/// <summary>Root finding without delegates, which would allocate.</summary>
internal static class Roots
{
    private const double Tolerance = 1e-11;

    /// <summary>Steps out from a guess until the root is bracketed, then closes in by the Anderson-Bjorck rule.</summary>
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

            // Every eighth step bisects, so that a flat stretch cannot stall the search.
            double next = !bracketed ? root - Math.Sign(value) * Math.ScaleB(step, round)
                : round % 8 == 7 ? (root + other) / 2
                : root - value * (root - other) / (value - otherValue);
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
