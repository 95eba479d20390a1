namespace Dak.Core;

/// <summary>
/// Boundary crossing by the Gaussian limit of the scan. K(s,t) is a function of s times a function of t, so the
/// standardized limit Y is a Markov chain. Let g(y) be the chance of no earlier crossing given Y(t) = y: each g is
/// an integral of the one before, and the first crossings add up to the answer with its relative accuracy intact.
/// </summary>
internal static class GaussianChain
{
    private const double Floor = -7.5;
    private const double Underflow = 37.5;
    private const double PanelDeviations = 6;

    // A kernel is cut to exactly zero here, so skipping whole vectors beyond it cannot change a bit.
    private const double Reach = 7.5;

    /// <summary>P(Y(t) &gt; bounds[t - 2] for some t), for a scan of bounds.Length + 3 rows.</summary>
    public static bool TryCrossing(ref Call call, ReadOnlySpan<double> bounds, out double probability)
    {
        int n = bounds.Length + 3;
        double lowest = double.PositiveInfinity;
        foreach (double bound in bounds)
        {
            lowest = Math.Min(lowest, bound);
        }

        probability = lowest <= Floor ? 1 : 0;
        if (lowest <= Floor || lowest >= Underflow)
        {
            return true;
        }

        // Splits with higher bounds than this are together 10^12 times less likely to cross than the lowest one.
        double ceiling = Math.Sqrt(Square(Math.Max(lowest, 0)) + 55 + 2 * PortableMath.Log(n));
        long capacity = Quadrature.Order * (long)((ceiling + 8 - Floor) / PanelDeviations * Math.Sqrt(n) + 8);
        nint mark = call.Scratch.Mark;
        if (!Grid.TryCreate(ref call, capacity, out Grid previous) || !Grid.TryCreate(ref call, capacity, out Grid current))
        {
            return false;
        }

        for (int before = 0, t = Next(bounds, 1, ceiling), after; t != 0; (before, t) = (t, after))
        {
            after = Next(bounds, t, ceiling);
            double rho = before == 0 ? 0 : Correlation(n, before, t), spread = Math.Sqrt(1 - rho * rho), bound = bounds[t - 2];
            double panel = PanelDeviations * Math.Min(spread, after == 0 ? 1 : Math.Sqrt(1 - Square(Correlation(n, t, after))));
            double top = Math.Sqrt(Square(Math.Max(bound, 0)) + 56);
            top = before == 0 ? top : Math.Min(top, (bounds[before - 2] + Reach * spread) / rho);

            current.Count = 0;
            current.Cover(Floor, after == 0 ? Floor : bound, panel);
            int below = current.Count;
            current.Cover(bound, top, Math.Min(PanelDeviations * spread, 4));
            if (before == 0)
            {
                current.Mass.Slice(0, current.Count).Fill(1);
            }
            else
            {
                Propagate(previous, current, rho, spread);
            }

            probability += Weigh(current, below);
            current.Count = below;
            (previous, current) = (current, previous);
            if (!call.Proceed((double)t / n))
            {
                return false;
            }
        }

        call.Scratch.Release(mark);
        probability = Math.Min(probability, 1);
        return true;
    }

    private static double Square(double x) => x * x;

    private static double Correlation(double n, double s, double t) =>
        Math.Sqrt(s * (s - 1) * (n - t) * (n - t - 1) / (t * (t - 1) * (n - s) * (n - s - 1)));

    private static int Next(ReadOnlySpan<double> bounds, int t, double ceiling)
    {
        int offset = 0;
        foreach (double bound in bounds[(t - 1)..])
        {
            offset++;
            if (bound <= ceiling)
            {
                return t + offset;
            }
        }

        return 0;
    }

    // g(y) = integral of the earlier g(x) against the normal density of x with mean rho y. Lanes are values of y.
    private static void Propagate(in Grid from, in Grid to, double rho, double spread)
    {
        ReadOnlySpan<double> nodes = from.Nodes.Slice(0, from.Count), mass = from.Mass.Slice(0, from.Count);
        Vector<double> curvature = new(-0.5 / (spread * spread));
        double reach = 1.001 * Reach * spread;
        for (int k = 0, start = 0; k < to.Count; k += Vector<double>.Count)
        {
            Vector<double> centre = Vector.Create<double>(to.Nodes.Slice(k, Vector<double>.Count)) * rho, sum = default;
            double low = centre[0] - reach, high = centre[Vector<double>.Count - 1] + reach;
            while (start < nodes.Length && nodes[start] < low)
            {
                start++;
            }

            for (int j = start; j < nodes.Length && nodes[j] <= high; j++)
            {
                Vector<double> gap = new Vector<double>(nodes[j]) - centre;
                sum += PortableMath.Exp(gap * gap * curvature, -0.5 * Reach * Reach) * mass[j];
            }

            (sum * (PortableMath.InverseRootTwoPi / spread)).CopyTo(to.Mass.Slice(k, Vector<double>.Count));
        }
    }

    // Multiplies g by the weights, and returns the chance of a first crossing here: the nodes from `below` on.
    private static double Weigh(in Grid grid, int below)
    {
        double crossing = 0;
        for (int k = 0; k < grid.Count; k += Vector<double>.Count)
        {
            Span<double> stored = grid.Mass.Slice(k, Vector<double>.Count);
            Vector<double> mass = Vector.Create<double>(stored) * Vector.Create<double>(grid.Weights.Slice(k, Vector<double>.Count));
            mass.CopyTo(stored);
            if (k >= below)
            {
                Vector<double> y = Vector.Create<double>(grid.Nodes.Slice(k, Vector<double>.Count)),
                    terms = mass * PortableMath.Exp(y * y * -0.5, -708);
                for (int lane = 0; lane < Vector<double>.Count; lane++)
                {
                    crossing += terms[lane];
                }
            }
        }

        return crossing * PortableMath.InverseRootTwoPi;
    }

    private struct Grid
    {
        public Block<double> Nodes, Weights, Mass;
        public int Count;

        public static bool TryCreate(ref Call call, long capacity, out Grid grid)
        {
            grid = default;
            return call.Rent(capacity, out grid.Nodes) && call.Rent(capacity, out grid.Weights) && call.Rent(capacity, out grid.Mass);
        }

        /// <summary>Appends equal panels, none wider than <paramref name="widest"/>.</summary>
        public void Cover(double from, double to, double widest)
        {
            int panels = (int)Math.Ceiling((to - from) / widest);
            double width = (to - from) / panels;
            for (double panel = 0; panel < panels; panel++)
            {
                for (int k = 0; k < Quadrature.Order; k += Vector<double>.Count, Count += Vector<double>.Count)
                {
                    (new Vector<double>(from) + (new Vector<double>(panel) + new Vector<double>(Quadrature.Nodes, k)) * width).CopyTo(
                        Nodes.Slice(Count, Vector<double>.Count));
                    (new Vector<double>(Quadrature.Weights, k) * width).CopyTo(Weights.Slice(Count, Vector<double>.Count));
                }
            }
        }
    }
}
