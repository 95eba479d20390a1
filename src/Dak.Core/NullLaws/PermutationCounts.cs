using Dak.Core.Platform;

namespace Dak.Core.NullLaws;

/// <summary>What follows from counting orders: the p-values that a permutation test can reach.</summary>
internal static class PermutationCounts
{
    /// <summary>N!, as far as a long holds it.</summary>
    public static long Orders(int rows) => rows switch
    {
        > 20 => long.MaxValue,
        < 2 => 1,
        _ => rows * Orders(rows - 1),
    };

    /// <summary>
    /// The fewest rows at which a p-value can be as small as <paramref name="alpha"/>. Reordering within the two
    /// sides, or swapping them, keeps the statistic, so no p-value is below 2 / C(N, N/2).
    /// </summary>
    public static int RowsToReach(double alpha)
    {
        int rows = Limits.MinRows;
        double choices = 6;
        while (2 / choices > alpha)
        {
            choices = choices * (rows + 1) / (rows / 2 + 1);
            rows++;
        }

        return rows;
    }

    /// <summary>For two groups. Their grouping is one of C(N, first), and its mirror image ties with it.</summary>
    public static double SmallestPValue(long first, long second)
    {
        double groupings = first == second ? 0.5 : 1;
        for (long k = 1; k <= Math.Min(first, second); k++)
        {
            groupings = groupings * (Math.Max(first, second) + k) / k;
        }

        return 1 / groupings;
    }

    /// <summary>How many of so many equally likely orders may be as extreme, for a rejection.</summary>
    public static long Allowance(double alpha, long orders)
    {
        long count = (long)(alpha * orders) + 1;
        while ((double)count / orders > alpha)
        {
            count--;
        }

        return count;
    }
}
