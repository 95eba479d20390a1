using System.Runtime.Intrinsics;
using Dak.Core.NullLaws;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Views;

/// <summary>A view, and its share of a test's level.</summary>
internal readonly record struct WeightedView(CentredPairs Pairs, double Weight);

/// <summary>A p-value, and whether it is a share of permutations and not a bound or an approximation.</summary>
internal readonly record struct Chance(double PValue, bool IsExact)
{
    /// <summary>Of a test that has this share of the level.</summary>
    public Chance Over(double share) => this with { PValue = PValue / share };

    public Chance Or(Chance other) => other.PValue < PValue ? other : this;
}

/// <summary>
/// One permutation test of several views. Each view's largest z is put on the scale of -log p by its own permutations,
/// and the statistic is the largest of these after weighting. All orders, the observed one too, are treated alike, so
/// the test is exact.
/// </summary>
internal static class JointTest
{
    // Above this quantile a largest z is close to exponential.
    private const double TailStart = 0.9;

    // Drawing stops when so many orders are as extreme, if they also rule out a rejection.
    private const int Ample = 25;
    private const long FirstDraws = 99;

    // Beyond the orders that were drawn, only this share of the exponential tail's fall is trusted.
    private const double TrustedFall = 0.75;

    /// <summary>
    /// If no order is as extreme and the level is lower still, the p-value is read from the tail, and is not exact.
    /// </summary>
    /// <param name="splits">With the same margin at both ends.</param>
    public static Chance PValue(Call call, ReadOnlySpan<WeightedView> views, Splits splits, Draws draws, double level)
    {
        using ScratchScope scope = call.Scope();
        var scan = new JointScan(call, views, splits);
        for (long drawn = FirstDraws; !call.Failed; drawn = 10 * drawn + 9)
        {
            var orders = RowOrders.AtMost(views[0].Pairs.Rows, draws with { Count = Math.Min(drawn, draws.Count) });
            (double pValue, double extrapolated) = ShareAsExtreme(call, scan, views, orders);
            if (drawn >= draws.Count || pValue >= Math.Max(Ample / (drawn + 1.0), 2 * level))
            {
                return pValue > level && extrapolated < pValue ? new(extrapolated, false) : new(pValue, true);
            }
        }

        return new Chance(1, IsExact: true);
    }

    // By view and order. The observed order comes first.
    private static Matrix LargestZs(Call call, in JointScan scan, int views, RowOrders orders)
    {
        var largest = new Matrix(call.Scratch, views, (int)orders.Count + 1);
        Span<int> order = stackalloc int[orders.Rows];
        for (int row = 0; row < order.Length; row++)
        {
            order[row] = row;
        }

        for (int number = 0; number < largest.Length; number++)
        {
            // Reading the clock would cost as much as a short order does.
            if (number % 256 == 0 && !call.Continues((double)number / largest.Length))
            {
                break;
            }

            Vector256<double> z = scan.LargestZ(order);
            for (int view = 0; view < views; view++)
            {
                largest[view][number] = z[view];
            }

            orders.Fill(number, order);
        }

        return largest;
    }

    private static (double Share, double Extrapolated) ShareAsExtreme(
        Call call, in JointScan scan, ReadOnlySpan<WeightedView> views, RowOrders orders)
    {
        using ScratchScope scope = call.Scope();
        Matrix largest = LargestZs(call, scan, views.Length, orders);
        var work = new Matrix(call.Scratch, 2, largest.Length);
        if (call.Failed)
        {
            return (1, 1);
        }

        Span<double> statistics = work[0];
        statistics.Fill(double.MinValue);
        for (int view = 0; view < views.Length; view++)
        {
            Raise(statistics, largest[view], views[view].Weight, work[1]);
        }

        int asExtreme = 0;
        foreach (double statistic in statistics)
        {
            asExtreme += statistic >= statistics[0] - 1e-6 ? 1 : 0;
        }

        if (asExtreme > 1 || orders.AreExhaustive)
        {
            return ((double)asExtreme / statistics.Length, 1);
        }

        // The observed order is left out of the tail that it is compared with.
        double surprise = double.MinValue, floor = PortableMath.Log(statistics.Length);
        for (int view = 0; view < views.Length; view++)
        {
            (double start, double meanExcess) = Tail(largest[view][1..], work[1][1..]);
            double own =
                (largest[view][0] - start) / meanExcess + PortableMath.Log(views[view].Weight / (1 - TailStart));
            surprise = meanExcess > 1e-6 ? Math.Max(surprise, own) : surprise;
        }

        return (1.0 / statistics.Length,
            PortableMath.Exp(-Math.Min(floor + TrustedFall * Math.Max(0, surprise - floor), 700)) * (1 + 1e-9));
    }

    private static (double Start, double MeanExcess) Tail(ReadOnlySpan<double> largestZ, Span<double> work)
    {
        int inTail = 1 + (int)((1 - TailStart) * work.Length);
        largestZ.CopyTo(work);
        double start = Order.Largest(work, inTail);
        return (start, Sides.Mean(work[^inTail..]) - start);
    }

    private static void Raise(Span<double> statistics, ReadOnlySpan<double> largestZ, double weight, Span<double> work)
    {
        (double start, double meanExcess) = Tail(largestZ, work);
        double bonus = PortableMath.Log(weight);

        // If the whole tail ties, no order stands out.
        for (int order = 0; order < statistics.Length && meanExcess > 1e-6; order++)
        {
            statistics[order] = Math.Max(statistics[order], (largestZ[order] - start) / meanExcess + bonus);
        }
    }
}
