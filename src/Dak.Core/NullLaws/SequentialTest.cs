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

    private PermutedScan scan = new(memory, capacity, gaps);
    private readonly OrderWorkspace workspace = new(memory, capacity);

    public static long DrawsFor(double level) => (long)Math.Ceiling(Exceedances / level) - 1;

    /// <summary>
    /// A valid p-value for the largest z among the splits. It is at most <paramref name="level"/> exactly when that of
    /// all the orders would be.
    /// </summary>
    public double PValue(Call call, in ScanCurve curve, Splits splits, RowOrders orders, double level)
    {
        if (curve.IsFlat)
        {
            return 1;
        }

        scan.Load(call, curve, splits);
        double observed = curve.ZAt(curve.Best(splits));
        double bar = observed - PermutedScan.Tolerance(observed);
        long allowance = PermutationCounts.Allowance(level, orders.Count + 1);
        long asLarge = 0;
        for (long number = 0; number < orders.Count && !call.Failed; number++)
        {
            orders.Fill(number, workspace.Order.Span);
            if (scan.MaxZ(workspace) >= bar)
            {
                asLarge++;
                if (asLarge >= allowance)
                {
                    return (double)asLarge / (number + 1);
                }
            }

            // Reading the clock would cost as much as a short order does.
            if (curve.Rows > 256 || number % 256 == 255)
            {
                call.Listen((double)number / orders.Count);
            }
        }

        return (1.0 + asLarge) / (1 + orders.Count);
    }
}
