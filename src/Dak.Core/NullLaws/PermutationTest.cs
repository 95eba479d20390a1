using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.NullLaws;

/// <summary>What a test found. A statistic above the critical value rejects.</summary>
internal readonly record struct TestOutcome(double Statistic, double PValue, double CriticalValue, bool Rejects);

/// <summary>
/// The permutation test of the largest z among some splits: p = (1 + orders at least as large) / (1 + orders).
/// </summary>
internal static class PermutationTest
{
    public static TestOutcome Run(
        Call call, in ScanCurve curve, Splits splits, RowOrders orders, double alpha, long? threads)
    {
        if (curve.IsFlat)
        {
            long allowance = PermutationCounts.Allowance(alpha, orders.Count + 1);
            return new TestOutcome(0, 1, allowance == 0 ? double.PositiveInfinity : 0, Rejects: false);
        }

        using ScratchScope scope = call.Scope();
        var scan = new PermutedScan(call.Scratch, curve.Rows, curve.AllowsForGaps);
        scan.Load(call, curve, splits);
        Block<double> maxima = call.Scratch.Take<double>(orders.Count);
        PermutedMaxima.Fill(call, scan, orders, first: 0, maxima, threads);
        if (call.Failed)
        {
            return default;
        }

        return Compare(curve.ZAt(curve.Best(splits)), maxima.Span, alpha);
    }

    /// <summary>A statistic against those of the other orders, which it reorders.</summary>
    public static TestOutcome Compare(double observed, Span<double> others, double alpha)
    {
        long allowance = PermutationCounts.Allowance(alpha, others.Length + 1);
        double pValue = (1.0 + CountAsLarge(others, observed)) / (1 + others.Length);
        double critical = allowance == 0 ? double.PositiveInfinity : Order.Largest(others, (int)allowance);
        return new TestOutcome(observed, pValue, critical, Rejects: pValue <= alpha);
    }

    // Maxima that tie with the observed one are made equal to it, so that the critical value agrees with the p-value.
    private static long CountAsLarge(Span<double> maxima, double observed)
    {
        double tolerance = PermutedScan.Tolerance(observed);
        long count = 0;
        foreach (ref double maximum in maxima)
        {
            if (Math.Abs(maximum - observed) <= tolerance)
            {
                maximum = observed;
            }

            count += maximum >= observed ? 1 : 0;
        }

        return count;
    }
}
