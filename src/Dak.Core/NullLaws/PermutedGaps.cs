using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.NullLaws;

/// <summary>
/// With uneven gaps each order has its own gap ratios. These are the pairs' variances that give them.
/// </summary>
internal struct PermutedGaps(Allocator memory, int capacity)
{
    private readonly Block<double> pairs = memory.Take<double>((long)capacity * PermutedScan.Stride(capacity));
    private readonly Block<double> rowTotals = memory.Take<double>(capacity);
    private double total;
    private int rows, stride;
    private bool areBlocks;

    public void Load(Call call, in ScanCurve curve)
    {
        rows = curve.Rows;
        stride = PermutedScan.Stride(rows);
        areBlocks = curve.Pairs.Sums.AreBlocks;
        total = 0;
        for (int i = 0; i < rows && call.Continues((double)i / rows); i++)
        {
            rowTotals[i] = 0;
            pairs[(long)i * stride + i] = 0;
            for (int j = 0; j < i; j++)
            {
                double variance = curve.PairVariance.At(curve.Pairs.Coverage(i, j));
                pairs[(long)i * stride + j] = variance;
                pairs[(long)j * stride + i] = variance;
                rowTotals[i] += variance;
                rowTotals[j] += variance;
                total += variance;
            }
        }
    }

    /// <summary>The variances of one row's pairs, padded to whole vectors.</summary>
    public readonly unsafe double* Row(int row) => pairs.Data + (long)row * stride;

    public readonly double RowTotal(int row) => rowTotals[row];

    /// <inheritdoc cref="SplitVariance.Ratio"/>
    public readonly double Ratio(int t, double before, double rowsBefore) =>
        SplitVariance.Ratio(rows, t, before, rowsBefore, total, areBlocks);
}
