namespace Dak.Core;

/// <summary>
/// For rows that are independent only when more than L apart: blocks of rows with at least L rows left out
/// between them are exchangeable, and the sums between blocks stand in for the pair sums.
/// </summary>
internal static class LagBlocks
{
    // Blocks are shortened to get this many, so that a change away from the middle can still be significant.
    private const int WantedBlocks = 12;

    public static long RowsNeeded(long lag, double alpha) => (PermutationLaw.RowsToReach(alpha) - 1) * (lag + 1) + 1;

    public static bool Check(ref Call call, int rows, long lag, double alpha) =>
        lag == 0 || rows >= RowsNeeded(lag, alpha) || call.Fail(
            Status.InvalidData,
            $"max_lag={lag} needs at least {RowsNeeded(lag, alpha)} rows to reach a level of {alpha:G3}, and the data has {rows}; use a smaller max_lag or more rows");

    /// <summary>The mean sums between blocks of a run of at least <see cref="RowsNeeded"/> rows, in scratch memory.</summary>
    public static bool TrySum(ref Call call, in PairSums sums, int first, int rows, int lag, double alpha, out PairSums blocks)
    {
        int size = Math.Clamp((rows + lag) / Math.Max(WantedBlocks, PermutationLaw.RowsToReach(alpha)) - lag, 1, lag),
            count = (rows + lag) / (size + lag);
        if (!PairSums.TryCreate(ref call, ref call.Scratch, count, sums.Columns, out blocks)
            || (sums.GapsAreUneven && !call.Rent(blocks.Entries.Length, out blocks.Lost)))
        {
            return false;
        }

        blocks.AreBlocks = true;
        Average(sums, first, rows, size, blocks);
        if (sums.GapsAreUneven)
        {
            blocks.GapsAreUneven = true;
            Average(sums.LostSums, first, rows, size, blocks.LostSums);

            // Coverage is measured against the number of rows, which has changed.
            foreach (ref long lost in blocks.Lost.Span)
            {
                lost = (long)((Int128)lost * count / sums.Rows);
            }
        }

        return true;
    }

    private static void Average(in PairSums sums, int first, int rows, int size, in PairSums blocks)
    {
        int count = blocks.Rows;
        for (int a = 1; a < count; a++)
        {
            for (int b = 0; b < a; b++)
            {
                // Spare rows widen the gaps, so the blocks span the whole run.
                int startA = first + a * (rows - size) / (count - 1), startB = first + b * (rows - size) / (count - 1);
                Int128 total = 0;
                for (int i = startA; i < startA + size; i++)
                {
                    foreach (long sum in sums.Before(i).Slice(startB, size))
                    {
                        total += sum;
                    }
                }

                blocks[a, b] = (long)(total / (size * size));
            }
        }
    }

    /// <summary>
    /// A copy of the sums in which each lag up to L is raised to the median of lag L + 1. That removes the pull of
    /// autocorrelation on the location and keeps every row.
    /// </summary>
    public static bool TryLevel(ref Call call, in PairSums sums, int lag, out PairSums levelled)
    {
        levelled = sums;
        if (lag == 0)
        {
            return true;
        }

        if (!call.Rent(sums.Entries.Length, out levelled.Entries) || !call.Rent(sums.Rows, out Block<double> band))
        {
            return false;
        }

        sums.Entries.Span.CopyTo(levelled.Entries.Span);
        double target = Median(sums, lag + 1, band);
        for (int gap = 1; gap <= lag; gap++)
        {
            double lift = Math.Round(target - Median(sums, gap, band));
            for (int i = gap; i < sums.Rows; i++)
            {
                levelled[i, i - gap] = long.CreateSaturating(sums[i, i - gap] + (Int128)lift);
            }
        }

        return true;
    }

    private static double Median(in PairSums sums, int gap, Block<double> band)
    {
        for (int i = gap; i < sums.Rows; i++)
        {
            band[i - gap] = sums[i, i - gap];
        }

        return Order.Median(band.Slice(0, sums.Rows - gap));
    }
}
