using Dak.Core.Numerics;

namespace Dak.Core.StateSpace;

/// <summary>
/// How a series moves when nothing changes: white noise, an AR(1), a random walk of the level, and one of the slope.
/// Its parameters are the log variances of their disturbances, and then atanh of the AR coefficient.
/// </summary>
[InlineArray(Parameters)]
internal struct Noise
{
    public const int White = 0, Autoregression = 1, Walk = 2, SlopeWalk = 3, Persistence = 4;
    public const int Components = 4, Parameters = 5;

    /// <summary>The log variance of a component that is not in the model.</summary>
    public const double Absent = -200;

    private double first;

    public readonly bool IsWhite => !Wanders && !Has(Autoregression);

    /// <summary>It has no mean to return to.</summary>
    public readonly bool Wanders => Has(Walk) || Has(SlopeWalk);

    /// <summary>It returns to its mean within a few rows: the AR coefficient is under 0.76.</summary>
    public readonly bool IsSteady => !Wanders && !(Has(Autoregression) && this[Persistence] >= 1);

    public readonly double Coefficient => 1 - 2 / (1 + PortableMath.Exp(2 * this[Persistence]));

    /// <summary>Between neighbouring rows, if it does not wander.</summary>
    public readonly double Autocorrelation => Coefficient
        / (1 + PortableMath.Exp(this[White] - this[Autoregression]) * (1 - Coefficient * Coefficient));

    /// <summary>The component with the largest variance.</summary>
    public readonly int Largest => Order.FirstMaximum(this[..Components]);

    public static Noise Of(
        double white = Absent, double autoregression = Absent, double walk = Absent, double slopeWalk = Absent,
        double persistence = 0) => default(Noise).With(White, white).With(Autoregression, autoregression)
        .With(Walk, walk).With(SlopeWalk, slopeWalk).With(Persistence, persistence);

    public readonly bool Has(int component) => this[component] > Absent;

    public readonly Noise With(int parameter, double value)
    {
        Noise other = this;
        other[parameter] = value;
        return other;
    }

    /// <summary>
    /// The components' variances, scaled so that first differences have a variance of 1. Shocks then keep their sizes
    /// from one noise to another.
    /// </summary>
    public readonly void FillVariances(Span<double> variances)
    {
        double largest = this[Largest];
        for (int k = 0; k < Components; k++)
        {
            variances[k] = Has(k) ? PortableMath.Exp(this[k] - largest) : 0;
        }

        double total = 2 * variances[White] + 2 * variances[Autoregression] / (1 + Coefficient) + variances[Walk]
            + variances[SlopeWalk];
        Vectors.Scale(variances[..Components], 1 / total);
    }
}
