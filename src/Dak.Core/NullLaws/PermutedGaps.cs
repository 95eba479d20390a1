using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.NullLaws;

/// <summary>
/// With uneven gaps each order has its own gap ratios. These are the pairs' variances that give them.
/// </summary>
internal struct PermutedGaps(Allocator memory, int capacity)
{
    public LanePairs Variances = new(memory, capacity);

    private readonly Block<double> rowTotals = memory.Take<double>(capacity);
    private double total;
    private int rows;
    private bool areBlocks;

    /// <param name="work">Room for a row.</param>
    public void Load(Call call, in ScanCurve curve, Span<double> work)
    {
        rows = curve.Rows;
        areBlocks = curve.Pairs.Sums.AreBlocks;
        total = 0;

        // A coverage is at most 1.
        Variances.Begin(rows, bound: rows * Math.Max(1, curve.PairVariance.At(1)));
        for (int i = 0; i < rows && call.Continues((double)i / rows); i++)
        {
            Span<double> earlier = work[..i];
            curve.PairVariance.FillRow(curve.Pairs.Sums, curve.Pairs.Run, i, earlier);
            Variances.SetRow(i, earlier);
            Vectors.Add(rowTotals.Slice(0, i), 1, earlier);
            rowTotals[i] = Arithmetic.Sum(earlier);
            total = Arithmetic.Sum(earlier, total);
        }
    }

    public readonly double RowTotal(int row) => rowTotals[row];

    /// <inheritdoc cref="SplitVariance.Ratio"/>
    public readonly double Ratio(int t, double before, double rowsBefore) =>
        SplitVariance.Ratio(rows, t, before, rowsBefore, total, areBlocks);
}
