using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>
/// The best contrasts for a recent step under a fitted noise. A step is a spike in one move, so its generalized least
/// squares weights are a column of the inverse of T, the moves' covariance matrix. The Levinson-Durbin recursion gives
/// that inverse as the sum of f f' / s over the moves, where f filters out a move's innovation and s is its variance.
/// </summary>
/// <remarks>The cosine basis would do as well inside a window, but it is least exact at the end.</remarks>
internal readonly struct StepContrasts
{
    private readonly Block<double> covariances;

    // Those of the last moves, scaled by the root of their s.
    private readonly Matrix filters;

    /// <summary>In scratch memory.</summary>
    public StepContrasts(Call call, in LearntNoise noise, int rows, int longestReach)
    {
        int moves = rows - 1;
        covariances = call.Scratch.Take<double>(moves);
        filters = new Matrix(call.Scratch, longestReach, moves);
        noise.MoveCovariances(covariances.Span);

        // The filter grows at the front of its buffer, and its mirror image at the back of its own.
        Span<double> filter = stackalloc double[moves], mirror = stackalloc double[moves];
        Span<double> before = stackalloc double[moves];
        filter.Clear();
        mirror.Clear();
        filter[^1] = mirror[0] = 1;
        double variance = covariances[0];
        for (int move = 1; move < moves; move++)
        {
            Span<double> longer = filter[^(move + 1)..];
            double partial = Math.Clamp(Vectors.Dot(longer[1..], covariances.Span[1..]) / variance, -0.9999, 0.9999);
            longer.CopyTo(before);
            Vectors.Add(longer, -partial, mirror);
            Vectors.Add(mirror[..(move + 1)], -partial, before);
            variance *= 1 - partial * partial;
            if (moves - move <= longestReach)
            {
                Vectors.Add(filters[moves - move - 1][..(move + 1)], 1 / Math.Sqrt(variance), longer);
            }
        }
    }

    /// <summary>The variance of one move.</summary>
    public double MoveVariance => covariances[0];

    /// <summary>The weights of the moves for a step so many rows ago, scaled to give noise a variance of 1.</summary>
    public void MoveWeights(int reach, Span<double> weights)
    {
        int spike = weights.Length - reach;
        weights.Clear();
        for (int later = 0; later < reach; later++)
        {
            Vectors.Add(weights, filters[later][spike], filters[later]);
        }

        Vectors.Scale(weights, 1 / Math.Sqrt(weights[spike]));
    }

    /// <summary>How much more the variance of a move is if it spans so many rows, and not one.</summary>
    public double ExtraVariance(long span)
    {
        int known = (int)Math.Min(span, covariances.Length);
        double variance = LearntNoise.VarianceOfSum(covariances.Span[..known]);
        return Math.Max(0, variance - covariances[0]) * Arithmetic.Square((double)span / known);
    }
}
