using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Search;

/// <summary>
/// A segment costs the sum of D over its pairs, divided by its length less one. That is half its length times its mean
/// distance, so cutting a segment that holds no change gains nothing on average, however dispersed it is.
/// </summary>
internal readonly struct DispersionCost : ISegmentCost
{
    private readonly Block<double> costs;

    /// <summary>Tabulates every segment, in scratch memory.</summary>
    public DispersionCost(Call call, in PairSums sums)
    {
        Rows = sums.Rows;
        costs = call.Scratch.Take<double>(PairSums.Count(Rows + 1));

        // By first row, the sum of D over the segment that ends at the latest row.
        Block<Int128> within = call.Scratch.Take<Int128>(Rows);
        for (int end = 1; end <= Rows && call.Continues((double)end / Rows); end++)
        {
            ReadOnlySpan<long> lastRow = sums.Before(end - 1);
            Span<double> ending = costs.Slice(PairSums.Count(end), end);
            ending[end - 1] = OfOneRow(sums, end - 1);
            Int128 links = 0;
            for (int start = end - 2; start >= 0; start--)
            {
                links += lastRow[start];
                within[start] += links;
                ending[start] = (double)within[start] / (end - start - 1);
            }
        }
    }

    public int Rows { get; }

    public ReadOnlySpan<double> Ending(int end) => costs.Slice(PairSums.Count(end), end);

    // One row has no pair, and would be free. It costs what a row around it does: half their median distance.
    private static double OfOneRow(in PairSums sums, int row)
    {
        Span<double> around = stackalloc double[3];
        int count = 0;
        if (row >= 2)
        {
            around[count++] = sums[row - 2, row - 1];
        }

        if (row >= 1 && row + 1 < sums.Rows)
        {
            around[count++] = sums[row - 1, row + 1];
        }

        if (row + 2 < sums.Rows)
        {
            around[count++] = sums[row + 1, row + 2];
        }

        return Order.Median(around[..count]) / 2;
    }
}
