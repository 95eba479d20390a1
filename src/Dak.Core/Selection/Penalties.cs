using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.StateSpace;

namespace Dak.Core.Selection;

/// <summary>What each shock and each component of the noise must gain, in log likelihood.</summary>
/// <param name="Rows">Those of the whole series that are not stuck, in any of which a shock might have been.</param>
/// <param name="Shapes">The last of step, slope and ramp that is sought.</param>
/// <param name="Multiplicity">What each shock pays for the number of series that are searched.</param>
/// <param name="Drift">What a walk or a trend pays.</param>
/// <param name="Dependence">What any noise but white pays besides. It is infinite for independent rows.</param>
/// <param name="IsKnown">Rows where another series has changed. A shock there pays nothing for its place.</param>
/// <param name="Spacing">The fewest rows between two shocks of a kind, and between one and an end.</param>
internal readonly record struct Penalties(
    int Rows, Shape Shapes, double Multiplicity, double Drift, double Dependence, Block<bool> IsKnown, int Spacing)
{
    /// <summary>The rate of false alarms that the penalties give. Evidence beyond them lowers it by its exp.</summary>
    public const double Level = 0.05;

    /// <summary>Any less, and a clear step in white noise is often taken for a walk.</summary>
    public const double UsualDrift = 2.5;

    /// <summary>In the series that follow a table's first.</summary>
    public const double EasyDrift = 1;

    /// <summary>With it Student's law is seldom chosen for normal noise.</summary>
    public const double Tails = 3;

    // A scan has at least so many independent places, however smooth it is.
    private const double LeastPlaces = 4;

    // A step's holds the level. The other shapes pay more, so that they add little to it.
    private const double Step = 1.8, Slope = 1.5, Ramp = 2.5;

    // With many columns the same gain is more often chance, and their freedom is only estimated.
    private const double Pooling = 2;

    // Akaike's penalty for a parameter, and more for a wandering slope, which can imitate any change of slope.
    private const double Parameter = 1, SlopeWalk = 3;

    public bool AllowsDependence => double.IsFinite(Dependence);

    public double Trend => Drift + Dependence;

    /// <summary>What a shock pays wherever it is.</summary>
    public double Of(Shape shape, double freedom) => Step + Pooling * (1 - 1 / Math.Sqrt(freedom))
        + (shape == Shape.Step ? 0 : Dependence + (shape == Shape.Slope ? Slope : Ramp));

    /// <summary>Bonferroni's, for so many independent places.</summary>
    public double OfPlace(int row, double places) =>
        IsKnown[row] ? 0 : Multiplicity + PortableMath.Log(Math.Max(Math.Min(places, Rows), LeastPlaces));

    /// <summary>
    /// The places of k changes could be given in any of k! orders, so from the third on, the k-th pays log(k / 2) less.
    /// Otherwise many plain steps would cost more than a walk with heavy tails.
    /// </summary>
    public static double Saving(ReadOnlySpan<Shock> shocks)
    {
        int changes = shocks.Length - (shocks is [{ IsTrend: true }, ..] ? 1 : 0);
        return changes <= 2 ? 0 : PortableMath.LogGamma(changes + 1) - (changes - 1) * PortableMath.LogTwo;
    }

    public double Of(in Noise noise)
    {
        if (noise.IsWhite)
        {
            return 0;
        }

        int parameters = noise.Has(Noise.Autoregression) ? 0 : -1;
        for (int component = 0; component < Noise.Components; component++)
        {
            parameters += noise.Has(component) ? 1 : 0;
        }

        // A long memory is nearly a walk, and from an AR coefficient of 0.95 it pays as one.
        double likeness = noise.Wanders ? 1 : Arithmetic.Square(Math.Clamp(noise[Noise.Persistence] / 1.8, 0, 1));
        double drift = likeness * Math.Max(Drift - Parameter, 0);
        return Dependence + Parameter * parameters + drift + (noise.Has(Noise.SlopeWalk) ? SlopeWalk : 0);
    }
}
