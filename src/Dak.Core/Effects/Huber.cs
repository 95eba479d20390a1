using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;

namespace Dak.Core.Effects;

/// <summary>
/// Residuals held within a bound for each segment. Least squares on the level plus those gives Huber's M-estimate.
/// </summary>
/// <param name="Inflation">Of the standard errors that least squares gives.</param>
/// <param name="Efficiency">The variance of the mean over that of Huber's estimate.</param>
internal readonly record struct Huber(double Inflation, double Efficiency)
{
    // In standard deviations, which are 1.4826 median sizes. It keeps 0.71 of a normal law's variance.
    private const double Bound = 1.345 * 1.4826, KeptVariance = 0.7102;

    // Where so many neighbours are equal, as in counts, the median says little of the scale.
    private const double Tied = 0.1;

    /// <summary>No residual is bounded.</summary>
    public static Huber None => new(Inflation: 1, Efficiency: 1);

    /// <summary>Counts and waiting times stay under this, and keep their means. Student's t with 3 is at 1.9.</summary>
    public bool Pays => Efficiency > 1.6;

    /// <summary>The residuals, in place.</summary>
    /// <param name="y">The readings, in their usual differences.</param>
    /// <param name="kept">Gets the share of a normal law's variance that each segment's bound leaves.</param>
    public static Huber Apply(
        Call call, Block<double> residuals, Block<double> y, ReadOnlySpan<Segment> segments, Span<double> kept)
    {
        using ScratchScope scope = call.Scope();
        Block<double> moves = call.Scratch.Take<double>(y.Length), work = call.Scratch.Take<double>(y.Length);
        for (int t = 1; t < moves.Length; t++)
        {
            moves[t] = Math.Abs(y[t] - y[t - 1]);
        }

        // Among ties only a wild value is bounded, and any is wild if the column hardly ever moves.
        double wild = moves.Length - moves.Span.Count(0) < Readings.Recurring ? 0 : Differences.Far;
        double squares = 0, boundedSquares = 0, inside = 0, imbalance = 0;
        for (int k = 0; k < segments.Length && !call.Failed; k++)
        {
            if (segments[k].IsEmpty)
            {
                continue;
            }

            Span<double> own = segments[k].In(residuals), sizes = segments[k].In(work);
            Span<double> steps = segments[k].In(moves)[1..];
            own.CopyTo(sizes);
            Vectors.ScaleAbsolute(sizes, 1);
            bool isTied = steps.Count(0) > Tied * steps.Length;

            // The level of a walk is the data itself, so its first differences put a floor under the scale.
            double bound = Math.Max(
                Math.Max(Bound * Order.Median(sizes), Differences.Negligible),
                isTied ? wild : Differences.Resolution(call, steps));
            kept[k] = isTied ? 1 : KeptVariance;
            foreach (ref double residual in own)
            {
                squares += Arithmetic.Square(residual / bound);
                inside += Math.Abs(residual) <= bound ? 1.0 / y.Length : 0;
                imbalance += Math.Abs(residual) <= bound ? 0 : (double)Math.Sign(residual) / y.Length;
                residual = Math.Clamp(residual, -bound, bound);
                boundedSquares += Arithmetic.Square(residual / bound);
            }
        }

        // If more lie beyond one bound than the other, the estimate also moves with the error of the bound.
        double skew = Math.Max(0, Math.Abs(imbalance) - Math.Sqrt(Math.Max(0, 1 - inside) / y.Length));
        double inflation = (1 + 2 * skew) / inside;
        return new Huber(inflation, squares / (boundedSquares * inflation * inflation));
    }
}
