using Dak.Core.Numerics;
using Dak.Core.Search;

namespace Dak.Core.Detection;

/// <summary>A change and its 95% interval.</summary>
/// <param name="Evidence">It orders the changes by strength. From the model it is -log p.</param>
/// <param name="Kind">As far as the series or the view that showed it can tell.</param>
internal readonly record struct Finding(Located Place, double Evidence, double PValue, ChangeKind Kind)
{
    // Far beyond any level that is used, evidence counts by its logarithm, so that p-values never underflow and tie.
    private const double Overwhelming = 50;

    // Two series can place one change so many rows apart.
    private const int Slack = 2;

    public int Location => Place.Location;

    /// <summary>The rows of a ramp.</summary>
    public int Duration { get; init; } = 1;

    /// <summary>Drift explains it nearly as well.</summary>
    public bool IsGradual { get; init; }

    /// <summary>Its p-value is a share of permutations.</summary>
    public bool IsExact { get; init; }

    /// <summary>Its interval holds only the rows in which its series has no value, so it cannot be wrong.</summary>
    public bool IsSharp { get; init; }

    /// <summary>How many single columns showed it.</summary>
    public int Columns { get; init; }

    public static Finding WithEvidence(Located place, double evidence, ChangeKind kind) =>
        new(place, evidence, PValueOf(evidence), kind);

    public static double PValueOf(double evidence) => PortableMath.Exp(evidence > Overwhelming
        ? -Math.Min(Overwhelming * (1 + PortableMath.Log(evidence / Overwhelming)), 700)
        : -Math.Max(evidence, 0));

    /// <summary>With other evidence, and the p-value that goes with it.</summary>
    public Finding Reweighed(double evidence) => this with { Evidence = evidence, PValue = PValueOf(evidence) };

    /// <summary>Whether the two can be one change.</summary>
    public bool Overlaps(in Finding other) =>
        Place.Low - Slack < other.Place.High + other.Duration && other.Place.Low - Slack < Place.High + Duration;

    /// <summary>One change that two series showed: as strong as the stronger, and placed by the more precise.</summary>
    public Finding With(in Finding other)
    {
        bool isOtherStronger = other.Evidence > Evidence;
        Finding stronger = isOtherStronger ? other : this, weaker = isOtherStronger ? this : other;
        bool isWeakerPrecise = weaker.Place.Width < stronger.Place.Width
            && (weaker.Duration > 1 || stronger.Duration == 1)
            && (weaker.Kind == ChangeKind.Slope) == (stronger.Kind == ChangeKind.Slope)
            && (weaker.Kind != ChangeKind.Spread || stronger.Kind == ChangeKind.Spread);
        Finding precise = isWeakerPrecise ? weaker : stronger, rough = isWeakerPrecise ? stronger : weaker;
        bool isOfFew = weaker.Kind == ChangeKind.FewColumns && stronger.Kind == ChangeKind.Level
            && weaker.Evidence > Math.Min(stronger.Evidence / 2, Overwhelming);

        // Ranks cap a step's size and values do not, so the weaker still orders changes that are beyond doubt.
        double evidence = stronger.Evidence
            + (stronger.Evidence > Overwhelming ? PortableMath.Log(1 + Math.Max(weaker.Evidence, 0)) : 0);
        return stronger.Reweighed(evidence) with
        {
            Place = rough.IsSharp ? precise.Place.Within(rough.Place) : precise.Place,
            Duration = stronger.Duration > 1 ? precise.Duration : 1,
            IsSharp = precise.IsSharp,
            Kind = isOfFew ? weaker.Kind : stronger.Kind,
            IsGradual = IsGradual && other.IsGradual,
            Columns = Columns + other.Columns,
        };
    }
}
