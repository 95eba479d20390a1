using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>The noise of a stretch, fitted as <c>detect</c> fits it, and kept to judge the rows that follow.</summary>
internal struct LearntNoise
{
    /// <summary>Those of <see cref="CosineBasis.Spectra"/>.</summary>
    public const int Components = 9;

    private const int White = 1;

    // Rows count as independent unless a mixture gains this much log likelihood, and there are enough to tell.
    private const double LeastGain = 2.5, GainToLeaveWhite = 6;
    private const int LeastRowsForWhite = 24;

    // The twice-summed spectrum has no autocovariance. It is taken as moves with this memory.
    private const double TrendMemory = 0.99;

    // A jump that raised no event must not hide the next, so no square counts for more than so many upper quartiles.
    private const double MostJitter = 0.05, MostOverQuartile = 5;

    private const int FarApart = 16;
    private const double LittleDrift = 1.1;

    /// <summary>The rows that the monitor had taken. It is 0 if there is no fit.</summary>
    public long Taken;

    /// <summary>The rows that were fitted.</summary>
    public long Rows;

    /// <summary>The variance of a ratio whose contrast spreads over all frequencies.</summary>
    public double Variance;

    /// <summary>The variance of the log of a move about its neighbours', beyond what that law explains.</summary>
    public double Jitter;

    /// <summary>The mean move if values were missing, and otherwise 0.</summary>
    public double MoveWithGaps;

    public PerComponent Mixture;

    /// <summary>The law of a step's ratio at each reach.</summary>
    public PerReach Variances, Thirds;

    public readonly bool IsWhite => Rows >= LeastRowsForWhite && Mixture[White] == Vectors.Sum(Mixture);

    public readonly bool IsDependent => Taken > 0 && !IsWhite;

    public static LearntNoise Fit(Call call, in Stretch stretch, in TamedDistances distances, long taken, bool wasWhite)
    {
        using ScratchScope scope = call.Scope();
        int n = distances.Rows;
        var basis = new CosineBasis(call, n);
        var present = new PresentRows(call, call.Scratch.Take<bool>(n).Span);
        PairSums sums = distances.Summed(call, stretch.Sums.Columns);
        var window = new PooledWindow(call, sums, present, basis, first: 0, blockRows: 1);
        var none = new Matrix(call.Scratch, 0, basis.Frequencies);
        var noise = new LearntNoise { Taken = taken, Rows = n };
        Regression white = Regression.Of(call, window, none, basis.Spectra[White]);
        Regression fit = window.IsFlat ? white : NoiseFit.Of(call, window, basis, none, start: []);

        Span<double> even = stackalloc double[basis.Frequencies];
        even.Fill(1.0 / even.Length);
        var products = new CrossProducts(call, window, fit);
        double gain = (white.Deviance - fit.Deviance) / products.Variance(even);
        NoiseFit.Mixture(fit, basis.Spectra, noise.Mixture);
        bool looksWhite = gain < (wasWhite ? GainToLeaveWhite : LeastGain) && n >= LeastRowsForWhite;
        if (looksWhite || !(Vectors.Sum(noise.Mixture) > 0))
        {
            noise.Mixture = default;
            noise.Mixture[White] = 1;
            products = new CrossProducts(call, window, white);
        }

        noise.Variance = products.Variance(even);
        noise.Jitter = noise.IsWhite ? 0 : Math.Clamp(LogScatter(distances.Moves.Span) - noise.Variance, 0, MostJitter);
        noise.MoveWithGaps = stretch.HasGaps ? Sides.Mean(distances.Moves.Span) : 0;
        noise.ReadLaws(products, fit, basis, even);
        return noise;
    }

    /// <summary>The autocovariances of the moves from row to row, from lag 0.</summary>
    public readonly void MoveCovariances(Span<double> covariances)
    {
        covariances.Clear();
        for (int component = 0; component < Components; component++)
        {
            bool isTrend = component == Components - 1;
            double memory = isTrend ? TrendMemory : CosineBasis.Memories[component];
            double variance = Mixture[component] * (isTrend ? 1 / (1 - memory * memory) : 2 / (1 + memory));
            double covariance = variance * (isTrend ? memory : (memory - 1) / 2);
            covariances[0] += variance;
            for (int lag = 1; lag < covariances.Length && covariance != 0; lag++, covariance *= memory)
            {
                covariances[lag] += covariance;
            }
        }
    }

    /// <summary>Whether rows that are far apart differ hardly more than neighbours do.</summary>
    public readonly bool HasLittleDrift()
    {
        Span<double> covariances = stackalloc double[FarApart];
        MoveCovariances(covariances);
        return VarianceOfSum(covariances) <= LittleDrift * covariances[0];
    }

    /// <summary>Of as many successive moves as there are autocovariances.</summary>
    public static double VarianceOfSum(ReadOnlySpan<double> covariances)
    {
        double variance = covariances.Length * covariances[0];
        for (int lag = 1; lag < covariances.Length; lag++)
        {
            variance += 2 * (covariances.Length - lag) * covariances[lag];
        }

        return variance;
    }

    private static double LogScatter(ReadOnlySpan<double> moves)
    {
        double least = 1e-3 * Sides.Mean(moves) + 1e-300;
        Span<double> squares = stackalloc double[moves.Length - 1];
        for (int i = 0; i < squares.Length; i++)
        {
            double ratio = Math.Max(moves[i + 1], least) / Math.Max(moves[i], least);
            squares[i] = Arithmetic.Square(PortableMath.Log(ratio));
        }

        double most = MostOverQuartile * Order.Quantile(squares, 0.75), total = 0;
        foreach (double square in squares)
        {
            total += Math.Min(square, most);
        }

        return total / (2 * squares.Length);
    }

    // In white noise all frequencies have one law. Otherwise a long reach rests on the low ones, where drift lives.
    private void ReadLaws(in CrossProducts products, in Regression fit, in CosineBasis basis, ReadOnlySpan<double> even)
    {
        Span<double> weights = stackalloc double[even.Length];
        RatioLaw law = IsWhite ? products.Law(even, products.Shape(even)) : default;
        double shape = 0;
        for (int scale = 0; scale < Reaches.Count; scale++)
        {
            if (!IsWhite)
            {
                fit.Contrast(basis.Steps[(int)(Rows - Math.Min(Reaches.All[scale], Rows / 2))], weights);
                Vectors.Multiply(weights, weights, weights);

                // The shape costs the cube of the rows, so it is read at one short reach and one long.
                shape = scale % (Reaches.Count / 2) == 0 ? products.Shape(weights) : shape;
                law = products.Law(weights, shape);
            }

            Variances[scale] = Math.Max(law.Variance, Variance);
            Thirds[scale] = law.Third * Arithmetic.Square(Variances[scale] / law.Variance);
        }
    }

    [InlineArray(Components)]
    public struct PerComponent
    {
        private double first;
    }

    [InlineArray(Reaches.Count)]
    public struct PerReach
    {
        private double first;
    }
}
