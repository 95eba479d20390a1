namespace Dak.Core;

/// <summary>Finds several changes: a given number of them, or as many as tests call for.</summary>
internal static class Segmentation
{
    /// <summary>Cuts segments until none rejects. The segments share alpha equally.</summary>
    public static bool TryFindByTests(ref Call call, in Options options, in Runs runs, Span<long> locations, out int count)
    {
        count = 0;
        if (!SplitSearch.TryCreate(ref call, options, runs, out SplitSearch search)
            || !RunTester.TryCreate(ref call, options, runs, options.MinSize, out RunTester tester))
        {
            return false;
        }

        for (int k = search.Strongest(); k != SplitSearch.None; k = search.Strongest())
        {
            double level = options.TestAlpha / search.Count;
            if (!call.ProceedOuter((double)search.Count / (locations.Length + 1))
                || !tester.TryReject(ref call, search[k].First, search[k].Rows, level, out bool reject))
            {
                return false;
            }

            // The level only falls, so a segment that passes once need not be tested again.
            if (!reject)
            {
                search[k].IsSetAside = true;
            }
            else if (!search.TryCut(ref call, k))
            {
                return false;
            }
        }

        count = search.Count - 1;
        search.WriteLocations(locations);
        WarnOfUntestedSegments(ref call, options, search, tester);
        return true;
    }

    /// <summary>Fills <paramref name="locations"/>, whose length is the number of changes.</summary>
    public static bool TryFindGivenNumber(ref Call call, in Options options, in Runs runs, Span<long> locations)
    {
        // The costs come from the whole sample's sums, so they cannot serve where those do not.
        if (runs.AreSummedAfresh)
        {
            if (!SplitSearch.TryCreate(ref call, options, runs, out SplitSearch search))
            {
                return false;
            }

            while (search.Count <= locations.Length && search.Strongest() != SplitSearch.None)
            {
                if (!call.ProceedOuter((double)search.Count / (locations.Length + 1))
                    || !search.TryCut(ref call, search.Strongest()))
                {
                    return false;
                }
            }

            if (search.Count > locations.Length)
            {
                search.WriteLocations(locations);
                return true;
            }

            call.Warn(Warnings.UnevenGaps,
                $"the missing values depend on time, and the search that allows for that has room for only "
                + $"{search.Count - 1} changes, so some may lie where gaps begin or end; lower n_changes or min_size");
        }

        return LagBlocks.TryLevel(ref call, runs.Whole, (int)options.MaxLag, out PairSums levelled)
            && SegmentCosts.TryCreate(ref call, levelled, out SegmentCosts costs)
            && BestPartition.TryFind(ref call, costs, (int)options.MinSize, locations);
    }

    private static void WarnOfUntestedSegments(ref Call call, in Options options, in SplitSearch search, in RunTester tester)
    {
        double level = options.TestAlpha / search.Count;
        int untested = 0;
        SplitSearch.Segment longest = default;
        for (int k = 0; k < search.Count; k++)
        {
            if (search[k].Split != SplitSearch.None && tester.IsTooShortForLag(search[k].Rows, level))
            {
                untested++;
                longest = search[k].Rows > longest.Rows ? search[k] : longest;
            }
        }

        if (untested > 0)
        {
            call.Warn(Warnings.NoPower,
                $"with max_lag={options.MaxLag} a segment needs {LagBlocks.RowsNeeded(options.MaxLag, level)} rows to be "
                + $"tested, and {untested} of the {search.Count} are too short, the longest being rows {longest.First + 1} "
                + $"to {longest.End}, counting from 1; they may hold more changes, so lower max_lag or give n_changes");
        }
    }
}
