using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.NullLaws;

/// <summary>The function g of <see cref="GaussianChain"/> at the nodes of a quadrature rule. Lanes are nodes.</summary>
internal struct ChainGrid(Allocator memory, long capacity)
{
    /// <summary>A kernel is exactly zero past so many deviations, so skipping vectors there changes no bit.</summary>
    public const double Reach = 7.5;

    public int Count;

    private readonly Block<double> nodes = memory.Take<double>(capacity);
    private readonly Block<double> weights = memory.Take<double>(capacity);
    private readonly Block<double> mass = memory.Take<double>(capacity);

    private static int Width => Vector<double>.Count;

    /// <summary>Appends equal panels, none wider than <paramref name="widest"/>.</summary>
    public void Cover(double from, double to, double widest)
    {
        int panels = (int)Math.Ceiling((to - from) / widest);
        double width = (to - from) / panels;
        for (double panel = 0; panel < panels; panel++)
        {
            for (int k = 0; k < Quadrature.Order; k += Width)
            {
                Vector<double> places = new Vector<double>(panel) + new Vector<double>(Quadrature.Nodes, k);
                (new Vector<double>(from) + places * width).CopyTo(nodes.Slice(Count, Width));
                (new Vector<double>(Quadrature.Weights, k) * width).CopyTo(weights.Slice(Count, Width));
                Count += Width;
            }
        }
    }

    /// <summary>At the first split, g = 1.</summary>
    public readonly void Start() => mass.Slice(0, Count).Fill(1);

    /// <summary>g(y) = the integral of the earlier g(x) against the normal density of x with mean rho y.</summary>
    public readonly void Propagate(in ChainGrid earlier, double rho, double spread)
    {
        ReadOnlySpan<double> x = earlier.nodes.Slice(0, earlier.Count), weighted = earlier.mass.Slice(0, earlier.Count);
        Vector<double> curvature = new(-0.5 / (spread * spread));
        double reach = 1.001 * Reach * spread;
        int start = 0;
        for (int k = 0; k < Count; k += Width)
        {
            Vector<double> centre = Load(nodes, k) * rho, sum = default;
            double low = centre[0] - reach, high = centre[Width - 1] + reach;
            while (start < x.Length && x[start] < low)
            {
                start++;
            }

            for (int j = start; j < x.Length && x[j] <= high; j++)
            {
                Vector<double> gap = new Vector<double>(x[j]) - centre;
                sum += PortableMath.Exp(gap * gap * curvature, -0.5 * Reach * Reach) * weighted[j];
            }

            (sum * (PortableMath.InverseRootTwoPi / spread)).CopyTo(mass.Slice(k, Width));
        }
    }

    /// <summary>Multiplies g by the weights, and returns its standard normal integral from one node on.</summary>
    public readonly double Weigh(int firstNode)
    {
        double integral = 0;
        for (int k = 0; k < Count; k += Width)
        {
            Vector<double> weighted = Load(mass, k) * Load(weights, k);
            weighted.CopyTo(mass.Slice(k, Width));
            if (k >= firstNode)
            {
                Vector<double> y = Load(nodes, k);
                Vector<double> terms = weighted * PortableMath.Exp(y * y * -0.5, -708);
                for (int lane = 0; lane < Width; lane++)
                {
                    integral += terms[lane];
                }
            }
        }

        return integral * PortableMath.InverseRootTwoPi;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(Block<double> values, int k) => Vector.Create<double>(values.Slice(k, Width));
}
