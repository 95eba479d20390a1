using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Drift;
using Dak.Core.Platform;
using Dak.Core.Search;

namespace Dak.Core.LongSeries;

/// <summary>Closes in on a step in dependent rows, through windows of ever finer blocks around it.</summary>
internal readonly struct Closer(Subject subject, CosineBasis basis)
{
    // The next window's blocks are this many to the interval. A step that leaves them all in it is too weak for finer.
    private const int BlocksToInterval = 24;

    /// <summary>A step between blocks may lie anywhere in the blocks beside it.</summary>
    public static Located InRows(Located inBlocks, Blocks blocks) => new(
        blocks.Start(inBlocks.Location), blocks.Start(inBlocks.Low - 1) + 1, blocks.Start(inBlocks.High + 1) - 1);

    /// <param name="blockRows">Of the window that gave the place.</param>
    /// <param name="others">The other changes. The step keeps between the nearest two.</param>
    public Located Locate(Call call, Located place, int blockRows, ReadOnlySpan<long> others)
    {
        int rows = subject.Features.Rows;
        Run between = Run.Between(others, ~others.BinarySearch((long)place.Location), rows);
        place = Within(place, between.First + 1, between.End - 1);
        while (Finer(place) < blockRows && !call.Failed)
        {
            blockRows = Math.Min(Finer(place), (blockRows + 1) / 2);
            var blocks = Blocks.Around(place.Location, blockRows, Run.All(rows));
            place = Within(Read(call, place, blocks, others), place.Low, place.High);
            blockRows = 2 * Finer(place) > blockRows ? 1 : blockRows;
        }

        return place;
    }

    private static int Finer(Located place) => (place.High - place.Low + BlocksToInterval) / BlocksToInterval;

    private static Located Within(Located place, int low, int high) => new(
        Math.Clamp(place.Location, low, high), Math.Clamp(place.Low, low, high), Math.Clamp(place.High, low, high));

    private Located Read(Call call, Located place, Blocks blocks, ReadOnlySpan<long> others)
    {
        using ScratchScope scope = call.Scope();
        var window = new BlockWindow(call, subject, blocks, others);
        int step = blocks.Of(place.Location);
        if (window.Model(call, basis, others, out _) is not StepModel start || !start.HasRoomAt(step))
        {
            return place;
        }

        // The noise is fitted with the step in, so a step in the wrong place is found again under a better fit.
        var allowed = new Run(blocks.Of(Math.Max(place.Low, blocks.Run.First)), blocks.Of(place.High) + 2);
        StepProfile profile = default;
        for (int round = 0, was = -1; round < 2 && step != was; round++)
        {
            StepModel with = start.Refitted(call, [was = step], start.Fit.Spectrum.Span);
            profile = new StepProfile(call, start.Under(call, [], with.Fit.Spectrum.Span), step);
            step = call.Failed ? step : profile.BestIn(allowed, step);
        }

        return call.Failed ? place : InRows(profile.Interval(step), blocks);
    }
}
