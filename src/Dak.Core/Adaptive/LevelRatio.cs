using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>
/// The plain view of a recent step: R = q' G q, its whitened energy over what the learnt noise would give it. The
/// noise's shape is that of an earlier fit, and its size is that of the stretch's other moves.
/// </summary>
internal readonly struct LevelRatio(
    Call call, in Stretch stretch, TamedDistances distances, in LearntNoise noise, int longestReach)
{
    // The moves before a step that show how busy the stream was.
    private const int NearbyMoves = 4;

    // A fit of b rows can have missed a slow factor, which adds about this times reach / b^2 to the ratio.
    private const double Unseen = 4;

    // One series holds only a part of the evidence, so its z may be this much below the score.
    private const double Allowance = 1;

    // Steps without noise would otherwise be infinitely strong.
    private const double LeastNoise = 1e-6;

    private readonly Stretch stretch = stretch;
    private readonly LearntNoise noise = noise;
    private readonly StepContrasts contrasts = new(call, noise, stretch.Rows, longestReach);

    /// <summary>A ratio as a standard normal score, under the fitted noise.</summary>
    /// <param name="experience">The rows on which the fit rests.</param>
    public double Score(double ratio, int scale, long experience)
    {
        double unseen = Unseen * Reaches.All[scale] / (experience * experience);
        double variance = noise.Variances[scale] + noise.Jitter;

        // The jitter multiplies a ratio by a lognormal, whose third moment is about three squared variances.
        double third = noise.Thirds[scale] + 3 * (variance * variance - Arithmetic.Square(noise.Variances[scale]));
        return new RatioLaw(variance + unseen * unseen, third + Math.Sqrt(8) * unseen * unseen * unseen).Score(ratio);
    }

    /// <summary>As much of a step's score as a second opinion bears out.</summary>
    public double BorneOut(double score, int reach) =>
        score > Allowance ? Math.Min(score, AlongItsDirection(reach) + Allowance) : score;

    public double Of(int reach)
    {
        ReadOnlySpan<double> moves = distances.Moves.Span;
        int spike = moves.Length - reach;
        double total = Vectors.Sum(moves);
        if (!(total > 0))
        {
            return 0;
        }

        Span<double> weights = stackalloc double[moves.Length], contrast = stackalloc double[stretch.Rows];
        Contrast(reach, weights, contrast);
        double usual = Math.Max(total - moves[spike], LeastNoise * total) / (moves.Length - 1);

        // Gaps add noise to drifting rows. When they leave the window the moves shrink, and the drift does not.
        usual = Math.Max(usual, noise.MoveWithGaps);
        double busy = Math.Max(Busy(moves[Math.Max(0, spike - NearbyMoves)..spike]), Busy(moves[(spike + 1)..]));
        double expected = Math.Max(usual, busy) / contrasts.MoveVariance * (1 + FromHoles(weights));
        return (distances.Energy(contrast) - FromGaps(contrast)) / expected;
    }

    // The same weights, of the moves and of the rows.
    private void Contrast(int reach, Span<double> ofMoves, Span<double> ofRows)
    {
        contrasts.MoveWeights(reach, ofMoves);
        ofRows[0] = 0;
        ofMoves.CopyTo(ofRows[1..]);
        Vectors.Add(ofRows[..^1], -1, ofMoves);
    }

    // A second opinion, as detect takes one. G q is each row's place along the step. If that series has been moving
    // all along, the step is a slow factor's.
    private double AlongItsDirection(int reach)
    {
        using ScratchScope scope = call.Scope();
        Span<double> weights = stackalloc double[stretch.Rows - 1], contrast = stackalloc double[stretch.Rows];
        Span<double> places = stackalloc double[stretch.Rows];
        Contrast(reach, weights, contrast);
        stretch.Distances.Combine(contrast, places);
        return LoneSteps.Size(call, ValueRows.Of(call, places), reach, unknown: reach, ofSpread: false);
    }

    // The median of some moves, less two standard errors. So a busy stretch does not look like many changes.
    private double Busy(ReadOnlySpan<double> moves)
    {
        Span<double> copy = stackalloc double[moves.Length];
        moves.CopyTo(copy);
        return Order.Median(copy) * PortableMath.Exp(-2 * Math.Sqrt(1.5 * noise.Variance / moves.Length));
    }

    // A stream drifts on while its rows are missing. The fit knows long spans less well, hence the factor.
    private double FromHoles(ReadOnlySpan<double> weights)
    {
        double extra = 0;
        for (int move = 0; move < weights.Length; move++)
        {
            long span = stretch.Values.Span(move + 1);
            extra += span > 1 ? 2 * weights[move] * weights[move] * contrasts.ExtraVariance(span) : 0;
        }

        return extra;
    }

    // A missing value stands at its column's mean, so a drifting column steps where a long gap begins or ends. That
    // adds at most the contrast's energy in the lost shares. Scattered gaps are part of the learnt noise already.
    private double FromGaps(ReadOnlySpan<double> contrast)
    {
        if (!stretch.HasGaps)
        {
            return 0;
        }

        // A row's own loss is not kept, and is taken to be what it shares with its nearest neighbour.
        double energy = -stretch.Lost.Form(contrast, contrast) / 2;
        for (int row = 0; row < contrast.Length; row++)
        {
            ReadOnlySpan<double> lost = stretch.Lost[row];
            double own = Math.Min(lost[row == 0 ? 1 : row - 1], lost[row == lost.Length - 1 ? row - 1 : row + 1]);
            energy -= contrast[row] * contrast[row] * own / 2;
        }

        return Math.Max(0, energy) * Math.Min(1, 2 * stretch.Memory);
    }
}
