using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Search;

/// <summary>The partition of least cost with a given number of changes, by dynamic programming.</summary>
internal static class BestPartition
{
    /// <summary>The changes, in scratch memory. The rows must be enough for segments of the least size.</summary>
    public static Block<long> Find<TCost>(Call call, TCost cost, int changes, int minSize)
        where TCost : struct, ISegmentCost
    {
        int rows = cost.Rows;
        long stride = rows + 1;
        Block<long> locations = call.Scratch.Take<long>(changes);

        // best[end] is the least cost of the rows before `end`, with the changes made so far.
        using ScratchScope scope = call.Scope();
        Block<double> best = call.Scratch.Take<double>(stride);
        Block<double> next = call.Scratch.Take<double>(stride);
        Block<ushort> lastChange = call.Scratch.Take<ushort>(changes * stride);
        if (call.Failed)
        {
            return default;
        }

        for (int end = 1; end <= rows; end++)
        {
            best[end] = cost.Ending(end)[0];
        }

        for (int made = 1; made <= changes && call.Continues((double)made / changes); made++)
        {
            for (int end = (made + 1) * minSize; end <= rows; end++)
            {
                ReadOnlySpan<double> ending = cost.Ending(end);
                int start = CheapestStart(best.Span, ending, made * minSize, end - minSize);
                next[end] = best[start] + ending[start];
                lastChange[(made - 1) * stride + end] = checked((ushort)start);
            }

            (best, next) = (next, best);
        }

        for (int change = changes - 1, end = rows; change >= 0; change--)
        {
            end = lastChange[change * stride + end];
            locations[change] = end;
        }

        return locations;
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
                bar = cost - Order.Rounding * Math.Abs(cost);
            }
        }

        return cheapest;
    }
}
