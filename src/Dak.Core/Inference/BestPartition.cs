namespace Dak.Core;

/// <summary>The partition of least cost with a given number of changes, by dynamic programming.</summary>
internal static class BestPartition
{
    /// <summary>Fills <paramref name="locations"/>, whose length is the number of changes.</summary>
    public static bool TryFind(ref Call call, in SegmentCosts costs, int minSize, Span<long> locations)
    {
        int rows = costs.Rows;
        long stride = rows + 1;

        // best[end] is the least cost of the rows before `end`, with the changes made so far.
        if (!call.Rent(stride, out Block<double> best) || !call.Rent(stride, out Block<double> next)
            || !call.Rent(locations.Length * stride, out Block<ushort> lastChange))
        {
            return false;
        }

        for (int end = 1; end <= rows; end++)
        {
            best[end] = costs.Ending(end)[0];
        }

        for (int changes = 1; changes <= locations.Length; changes++)
        {
            for (int end = (changes + 1) * minSize; end <= rows; end++)
            {
                ReadOnlySpan<double> ending = costs.Ending(end);
                int start = CheapestStart(best.Span, ending, changes * minSize, end - minSize);
                next[end] = best[start] + ending[start];
                lastChange[(changes - 1) * stride + end] = (ushort)start;
            }

            (best, next) = (next, best);
            if (!call.Proceed((double)changes / locations.Length))
            {
                return false;
            }
        }

        for (int change = locations.Length - 1, end = rows; change >= 0; change--)
        {
            end = lastChange[change * stride + end];
            locations[change] = end;
        }

        return true;
    }

    private static int CheapestStart(ReadOnlySpan<double> before, ReadOnlySpan<double> ending, int earliest, int latest)
    {
        int cheapest = earliest;
        double bar = double.MaxValue;
        for (int start = earliest; start <= latest; start++)
        {
            double cost = before[start] + ending[start];
            if (cost < bar)
            {
                // A later start must win by more than rounding.
                cheapest = start;
                bar = cost - 2e-15 * Math.Abs(cost);
            }
        }

        return cheapest;
    }
}
