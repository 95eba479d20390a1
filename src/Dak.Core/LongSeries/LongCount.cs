using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Search;

namespace Dak.Core.LongSeries;

/// <summary>Brings the changes in a long series to a given number.</summary>
internal static class LongCount
{
    /// <summary>
    /// Drops the weakest, or cuts the segment with the strongest split again and again. The added changes have no
    /// evidence yet. The findings must have room, and the rows must be enough for segments of the least size.
    /// </summary>
    public static void Reach(
        Call call, ref Findings found, in MatrixView x, in SegmentRanks ranks, int changes, int minSize)
    {
        int rows = (int)x.Rows;
        KeepStrongest(call, ref found, changes);
        while (found.Count > 0 && MostSegments(found.Locations, rows, minSize) <= changes)
        {
            found.RemoveAt(found.Weakest);
        }

        if (call.Failed || found.Count == changes)
        {
            return;
        }

        using ScratchScope scope = call.Scope();
        var reader = new LongReader(call.Scratch, x, ranks.Features, Math.Max(2, minSize));
        Block<Cut> best = call.Scratch.Take<Cut>(changes + 1);
        ranks.RankWithin(call, found.Locations);
        for (int segment = 0; segment <= found.Count && !call.Failed; segment++)
        {
            best[segment] = BestCut(call, reader, Run.Between(found.Locations, segment, rows), minSize);
        }

        while (found.Count < changes && call.Continues(0))
        {
            int segment = Strongest(best.Slice(0, found.Count + 1)), location = best[segment].Location;
            Run run = Run.Between(found.Locations, segment, rows);
            if (MostSegments(found.Locations, rows, minSize) == changes + 1 && WastesRoom(run, location, minSize))
            {
                location -= (location - run.First) % minSize;
            }

            best.Span[segment..(found.Count + 1)].CopyTo(best.Span[(segment + 1)..]);
            best[segment] = BestCut(call, reader, run with { End = location }, minSize);
            best[segment + 1] = BestCut(call, reader, run with { First = location }, minSize);
            found.Add(Finding.WithEvidence(new Located(location, run.First + 1, run.End - 1), double.NegativeInfinity));
        }
    }

    private static void KeepStrongest(Call call, ref Findings found, int changes)
    {
        using ScratchScope scope = call.Scope();
        Block<double> evidence = call.Scratch.Take<double>(found.Count);
        for (int change = 0; change < evidence.Length; change++)
        {
            evidence[change] = found.Items[change].Evidence;
        }

        if (!call.Failed && found.Count > changes)
        {
            found.DropWeakerThan(Order.Largest(evidence.Span, changes + 1));
        }

        while (found.Count > changes)
        {
            found.RemoveAt(found.Weakest);
        }
    }

    // A segment whose rows are alike is cut last, and one without room never.
    private static Cut BestCut(Call call, in LongReader reader, Run run, int minSize) =>
        reader.Read(call, run, near: 0, bar: 0) is { Finding: Finding best }
            ? new Cut(best.Location, best.Evidence)
            : new Cut(run.First + run.Rows / 2, run.Rows < 2 * minSize ? double.NegativeInfinity : -1e9 + run.Rows);

    private static int Strongest(ReadOnlySpan<Cut> cuts)
    {
        int strongest = 0;
        for (int segment = 1; segment < cuts.Length; segment++)
        {
            strongest = cuts[segment].Strength > cuts[strongest].Strength ? segment : strongest;
        }

        return strongest;
    }

    private static bool WastesRoom(Run run, int location, int minSize) =>
        (location - run.First) / minSize + (run.End - location) / minSize < run.Rows / minSize;

    private static int MostSegments(ReadOnlySpan<long> changes, int rows, int minSize)
    {
        int most = 0;
        for (int segment = 0; segment <= changes.Length; segment++)
        {
            most += Run.Between(changes, segment, rows).Rows / minSize;
        }

        return most;
    }
}
