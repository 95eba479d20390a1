namespace Dak.Core;

/// <summary>
/// The exact best partition for 0, 1, 2, ... changes, by dynamic programming. A segment costs the sum of its D
/// over its length.
/// </summary>
internal struct BestPartition
{
    public int Changes;

    private Block<double> costs, best, next;
    private Block<ushort> lastChange;
    private int rows, minSize;

    public static bool TryCreate(ref Call call, in PairSums sums, int minSize, int maxChanges, out BestPartition partition)
    {
        int n = sums.Rows;
        partition = new BestPartition { rows = n, minSize = minSize };
        if (!(call.Rent(PairSums.Count(n + 1), out partition.costs) && call.Rent(n + 1, out partition.best)
            && call.Rent(n + 1, out partition.next)
            && call.Rent((long)maxChanges * (n + 1), out partition.lastChange) && call.Rent(n, out Block<Int128> within)))
        {
            return false;
        }

        for (int end = 1; end <= n; end++)
        {
            ReadOnlySpan<long> row = sums.Before(end - 1);
            Span<double> ending = partition.Ending(end);
            Int128 links = 0;
            for (int start = end - 2; start >= 0; start--)
            {
                links += row[start];
                within[start] += links;
                ending[start] = (double)within[start] / (end - start);
            }

            partition.best[end] = ending[0];
            if (!call.Proceed((double)end / n))
            {
                return false;
            }
        }

        return true;
    }

    public void AddChange()
    {
        Changes++;
        ReadOnlySpan<double> before = best.Span;
        for (int end = (Changes + 1) * minSize; end <= rows; end++)
        {
            ReadOnlySpan<double> ending = Ending(end);
            double lowest = double.MaxValue, bar = double.MaxValue;
            for (int start = Changes * minSize; start <= end - minSize; start++)
            {
                // A later start must win by more than rounding.
                if (before[start] + ending[start] < bar)
                {
                    lowest = before[start] + ending[start];
                    bar = lowest - 2e-15 * Math.Abs(lowest);
                    lastChange[(Changes - 1L) * (rows + 1) + end] = (ushort)start;
                }
            }

            next[end] = lowest;
        }

        (best, next) = (next, best);
    }

    public readonly void Trace(Span<long> locations)
    {
        for (int change = Changes - 1, end = rows; change >= 0; change--)
        {
            locations[change] = end = lastChange[(long)change * (rows + 1) + end];
        }
    }

    // The costs of the segments that end before row `end`, by their first row.
    private readonly Span<double> Ending(int end) => costs.Slice(PairSums.Count(end), end);
}
