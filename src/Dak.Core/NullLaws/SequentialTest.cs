using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.NullLaws;

/// <summary>
/// A permutation test that stops drawing once a rejection is ruled out (Besag and Clifford, 1991), so an
/// unremarkable statistic costs tens of draws whatever the level.
/// </summary>
internal struct SequentialTest(Allocator memory, int capacity, bool gaps)
{
    /// <summary>With fewer draws than this many over the level, the decision would be noticeably random.</summary>
    public const int Exceedances = 10;

    // Whatever the data, the chance that a rejection which was taken for granted would not have come.
    private const double Regret = 1e-4;

    // Up to here all the draws cost little, and are made.
    private const int FewRows = 64;

    private const int FirstRound = 32, LongestRound = 4096;

    private readonly OrderBatch batch = new(memory, capacity, gaps);
    private PermutedScan scan = new(memory, capacity, gaps);

    public static long DrawsFor(double level) => (long)Math.Ceiling(Exceedances / level) - 1;

    /// <summary>
    /// A valid p-value for the largest z among the splits. It is at most <paramref name="level"/> exactly when that of
    /// all the orders would be. It takes no memory and no thread, and cannot be cancelled.
    /// </summary>
    public double PValue(Call call, in ScanCurve curve, Splits splits, RowOrders orders, double level)
    {
        if (curve.IsFlat)
        {
            return 1;
        }

        scan.Load(call, curve, splits);
        double bar = Bar(curve, splits);
        long allowance = PermutationCounts.Allowance(level, orders.Count + 1), asLarge = 0;
        Span<double> maxima = stackalloc double[Vector<double>.Count];
        for (long first = 0; first < orders.Count; first += maxima.Length)
        {
            maxima = maxima[..(int)Math.Min(maxima.Length, orders.Count - first)];
            scan.MaxZ(orders, first, batch, maxima);
            for (int k = 0; k < maxima.Length; k++)
            {
                if (maxima[k] >= bar && ++asLarge >= allowance)
                {
                    return (double)asLarge / (first + k + 1);
                }
            }
        }

        return (1.0 + asLarge) / (1 + orders.Count);
    }

    /// <summary>Whether the p-value of all the orders is at most the level. They are drawn in rounds.</summary>
    public bool Rejects(Call call, in ScanCurve curve, Splits splits, RowOrders orders, double level, long? threads)
    {
        long allowance = PermutationCounts.Allowance(level, orders.Count + 1), asLarge = 0;
        if (curve.IsFlat || allowance == 0)
        {
            return false;
        }

        scan.Load(call, curve, splits);
        double bar = Bar(curve, splits);
        long granted = curve.Rows <= FewRows ? orders.Count : DrawsToGrant(orders.Count, allowance);
        for (long drawn = 0; asLarge < allowance && !call.Failed;)
        {
            long goal = asLarge == 0 ? granted : orders.Count;
            if (drawn == goal)
            {
                return true;
            }

            using ScratchScope scope = call.Scope();
            long count = Math.Min(Math.Clamp(asLarge == 0 ? 4 * drawn : drawn, FirstRound, LongestRound), goal - drawn);
            Block<double> maxima = call.Scratch.Take<double>(count);
            PermutedMaxima.Fill(call, scan, orders, drawn, maxima, threads);
            drawn += count;
            foreach (double maximum in maxima.Span)
            {
                asLarge += maximum >= bar ? 1 : 0;
            }
        }

        return false;
    }

    private static double Bar(in ScanCurve curve, Splits splits)
    {
        double observed = curve.ZAt(curve.Best(splits));
        return observed - PermutedScan.Tolerance(observed);
    }

    // If so many of B orders were as large as would spare the run, the first m would miss them all with a chance under
    // (1 - m / B)^allowance.
    private static long DrawsToGrant(long orders, long allowance) =>
        (long)Math.Ceiling(orders * (1 - PortableMath.Exp(PortableMath.Log(Regret) / allowance)));
}
