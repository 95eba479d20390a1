using System.Runtime.Intrinsics;
using Dak.Core.NullLaws;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Views;

/// <summary>A view, and its share of a test's level.</summary>
internal readonly record struct WeightedView(CentredPairs Pairs, double Weight);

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

    /// <param name="splits">With the same margin at both ends.</param>
    public static double PValue(Call call, ReadOnlySpan<WeightedView> views, Splits splits, Draws draws, double level)
    {
        using ScratchScope scope = call.Scope();
        var scan = new JointScan(call, views, splits);
        for (long drawn = FirstDraws; !call.Failed; drawn = 10 * drawn + 9)
        {
            var orders = RowOrders.AtMost(views[0].Pairs.Rows, draws with { Count = Math.Min(drawn, draws.Count) });
            double pValue = ShareAsExtreme(call, scan, views, orders);
            if (drawn >= draws.Count || pValue >= Math.Max(Ample / (drawn + 1.0), 2 * level))
            {
                return pValue;
            }
        }

        return 1;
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

    private static double ShareAsExtreme(
        Call call, in JointScan scan, ReadOnlySpan<WeightedView> views, RowOrders orders)
    {
        using ScratchScope scope = call.Scope();
        Matrix largest = LargestZs(call, scan, views.Length, orders);
        var work = new Matrix(call.Scratch, 2, largest.Length);
        if (call.Failed)
        {
            return 1;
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

        return (double)asExtreme / statistics.Length;
    }

    private static void Raise(Span<double> statistics, ReadOnlySpan<double> largestZ, double weight, Span<double> work)
    {
        int inTail = 1 + (int)((1 - TailStart) * work.Length);
        largestZ.CopyTo(work);
        double start = Order.Largest(work, inTail), meanExcess = Sides.Mean(work[^inTail..]) - start;
        double bonus = PortableMath.Log(weight);

        // If the whole tail ties, no order stands out.
        for (int order = 0; order < statistics.Length && meanExcess > 1e-6; order++)
        {
            statistics[order] = Math.Max(statistics[order], (largestZ[order] - start) / meanExcess + bonus);
        }
    }
}
