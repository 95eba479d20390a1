namespace Dak.Core;

/// <summary>
/// The cost of every segment: the sum of D over its pairs, divided by its length less one. That is half its length
/// times its mean distance, so cutting a segment that holds no change gains nothing on average, however dispersed it is.
/// </summary>
internal struct SegmentCosts
{
    public int Rows;

    private Block<double> costs;

    public static bool TryCreate(ref Call call, in PairSums sums, out SegmentCosts table)
    {
        table = new SegmentCosts { Rows = sums.Rows };
        if (!call.Rent(PairSums.Count(sums.Rows + 1), out table.costs) || !call.Rent(sums.Rows, out Block<Int128> within))
        {
            return false;
        }

        for (int end = 1; end <= sums.Rows; end++)
        {
            ReadOnlySpan<long> lastRow = sums.Before(end - 1);
            Span<double> ending = table.Ending(end);
            ending[end - 1] = OfOneRow(sums, end - 1);
            Int128 links = 0;
            for (int start = end - 2; start >= 0; start--)
            {
                links += lastRow[start];
                within[start] += links;
                ending[start] = (double)within[start] / (end - start - 1);
            }

            if (!call.Proceed((double)end / sums.Rows))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The costs of the segments that end before row <paramref name="end"/>, by their first row.</summary>
    public readonly Span<double> Ending(int end) => costs.Slice(PairSums.Count(end), end);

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
