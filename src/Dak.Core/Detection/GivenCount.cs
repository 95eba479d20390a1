using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;
using Dak.Core.Search;

namespace Dak.Core.Detection;

/// <summary>Brings the changes in dependent rows to what the caller's count and least size allow.</summary>
internal static class GivenCount
{
    /// <summary>
    /// Drops each change that is too near to an end, and the weaker of two that are too near to each other.
    /// </summary>
    public static void Space(ref Findings found, int rows, int minSize)
    {
        for (int k = found.Count - 1; k >= 0; k--)
        {
            if (found.Locations[k] < minSize || found.Locations[k] > rows - minSize)
            {
                found.RemoveAt(k);
            }
        }

        while (WeakestCrowded(found.Items, minSize) is int crowded)
        {
            found.RemoveAt(crowded);
        }
    }

    /// <summary>
    /// The partition of least cost that has the strongest of the findings among its changes, in scratch memory.
    /// Findings for which it has no room are dropped.
    /// </summary>
    /// <param name="sums">Of the present rows.</param>
    public static Block<long> Complete(
        Call call, ref Findings found, in PairSums sums, PresentRows present, int changes, int minSize)
    {
        while (found.Count > changes || (found.Count > 0 && MostSegments(found.Locations, present, minSize) <= changes))
        {
            found.RemoveAt(found.Weakest);
        }

        if (found.Count == changes)
        {
            return call.Scratch.Copy(found.Locations);
        }

        var cost = new BoundedCost(call, sums, present, found.Locations);
        Block<long> locations = BestPartition.Find(call, cost, changes, minSize);
        foreach (ref long location in locations.Span)
        {
            location = present[(int)location];
        }

        return locations;
    }

    private static int? WeakestCrowded(ReadOnlySpan<Finding> found, int minSize)
    {
        int? weakest = null;
        for (int k = 1; k < found.Length; k++)
        {
            int weaker = found[k].Evidence <= found[k - 1].Evidence ? k : k - 1;
            if (found[k].Location - found[k - 1].Location < minSize
                && (weakest is not int least || found[weaker].Evidence < found[least].Evidence))
            {
                weakest = weaker;
            }
        }

        return weakest;
    }

    // Zero if a segment has too few present rows already.
    private static int MostSegments(ReadOnlySpan<long> changes, PresentRows present, int minSize)
    {
        int most = 0;
        for (int segment = 0; segment <= changes.Length; segment++)
        {
            int pieces = present.In(Run.Between(changes, segment, present.Span)).Length / minSize;
            if (pieces == 0)
            {
                return 0;
            }

            most += pieces;
        }

        return most;
    }

    /// <summary>The dispersion, and infinite for a segment that would span one of the given changes.</summary>
    private readonly struct BoundedCost : ISegmentCost
    {
        private readonly DispersionCost dispersion;
        private readonly Block<double> ending;

        // The earliest start of a segment that holds each row.
        private readonly Block<int> earliest;

        public BoundedCost(Call call, in PairSums sums, PresentRows present, ReadOnlySpan<long> changes)
        {
            dispersion = new DispersionCost(call, sums);
            ending = call.Scratch.Take<double>(sums.Rows);
            earliest = call.Scratch.Take<int>(sums.Rows);
            foreach (long change in call.Failed ? [] : changes)
            {
                earliest.Span[present.Before((int)change)..].Fill(present.Before((int)change));
            }
        }

        public int Rows => dispersion.Rows;

        public ReadOnlySpan<double> Ending(int end)
        {
            dispersion.Ending(end).CopyTo(ending.Span);
            ending.Slice(0, earliest[end - 1]).Fill(double.PositiveInfinity);
            return ending.Slice(0, end);
        }
    }
}
