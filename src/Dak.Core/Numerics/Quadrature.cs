using MathNet.Numerics.Integration;

namespace Dak.Core.Numerics;

/// <summary>
/// The 16-point Gauss-Legendre rule on [0, 1], which integrates six standard deviations of a Gaussian to rounding.
/// </summary>
internal static class Quadrature
{
    public const int Order = 16;

    private static readonly GaussLegendreRule Rule = new(0, 1, Order);

    public static readonly double[] Nodes = Rule.Abscissas;

    public static readonly double[] Weights = Rule.Weights;
}
