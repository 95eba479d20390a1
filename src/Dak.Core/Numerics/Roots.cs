using Dak.Core.Platform;

namespace Dak.Core.Numerics;

/// <summary>An increasing function with a root.</summary>
internal interface IIncreasing
{
    double At(Call call, double x);
}

/// <summary>Root finding without delegates, which would allocate.</summary>
internal static class Roots
{
    private const double Tolerance = 1e-10;
    private const int MaxRounds = 300;

    /// <summary>
    /// Takes secant steps from a guess, damped by the Anderson-Bjorck rule once they bracket the root.
    /// </summary>
    public static double Solve<T>(Call call, T function, double guess, double step) where T : struct, IIncreasing
    {
        var latest = new Point(guess, function.At(call, guess));
        Point other = latest;
        for (int round = 0; round < MaxRounds && !call.Failed; round++)
        {
            bool bracketed = OnOppositeSides(latest, other);
            bool narrow = Math.Abs(latest.X - other.X) <= Tolerance * Math.Abs(latest.X);
            if (Math.Abs(latest.Value) <= Tolerance || (bracketed && narrow))
            {
                return latest.X;
            }

            double x = bracketed ? StepInside(latest, other, round) : StepOut(latest, other, Math.ScaleB(step, round));
            var next = new Point(x, function.At(call, x));
            if (!bracketed || OnOppositeSides(next, latest))
            {
                other = latest;
            }
            else
            {
                double ratio = next.Value / latest.Value;
                other = other with { Value = other.Value * (ratio < 1 ? 1 - ratio : 0.5) };
            }

            latest = next;
        }

        call.Fail(Status.Internal, "a root search in Dak did not converge; please report it");
        return latest.X;
    }

    private static bool OnOppositeSides(Point a, Point b) => (a.Value < 0) != (b.Value < 0);

    private static double Secant(Point a, Point b) => a.X - a.Value * (a.X - b.X) / (a.Value - b.Value);

    // Every eighth step bisects, so that a flat stretch cannot stall the search.
    private static double StepInside(Point latest, Point other, int round) =>
        round % 8 == 7 ? (latest.X + other.X) / 2 : Secant(latest, other);

    // Without a bracket the secant may go only towards the root, and only so far.
    private static double StepOut(Point latest, Point other, double reach)
    {
        double secant = Secant(latest, other);
        bool trusted = (latest.X - secant) * latest.Value > 0 && Math.Abs(latest.X - secant) < reach;
        return trusted ? secant : latest.X - Math.Sign(latest.Value) * reach;
    }

    private readonly record struct Point(double X, double Value);
}
