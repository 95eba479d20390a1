using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>
/// Which windows of a long series of dependent rows are judged, from fine blocks to coarse: at the finer scales only
/// those around what the <see cref="Screen"/> suspects, and then all.
/// </summary>
internal static class LongDependentSearch
{
    // All the windows are searched that are at least this part of the series. Spreads that move much hide their steps
    // from the screen, and are searched in shorter ones.
    private const int Parts = 4, RestlessParts = 16;

    // Suspects are taken strongest first, until so many in a row have come to nothing.
    private const int Patience = 4;

    // What happens more often than once in so many rows is the series' own movement. A change is larger.
    private const int Often = 200;
    private const double Larger = 1.8;

    public static void Search(Call call, in MovingSeries series, ref WindowJudge judge)
    {
        // Levels come last. Their noise is another on each side of a change in the moves, so no window spans one.
        Search(call, series.All(Aspect.Spread), ref judge, done: 0);
        Search(call, series.All(Aspect.Products), ref judge, done: 1.0 / 3);
        judge.SetBorders(call, series.All(Aspect.Level));
        series.DrawInShocks(call, judge.Borders);
        Search(call, series.All(Aspect.Level), ref judge, done: 2.0 / 3);
        judge.Reweigh(call, series);
    }

    private static void Search(Call call, in Subject all, ref WindowJudge judge, double done)
    {
        if (call.ContinuesOuter(Stages.Searching(done)) && all.Count > 0)
        {
            SearchSuspects(call, all, ref judge);
            for (int segment = 0; segment <= judge.Borders.Length && !call.Failed; segment++)
            {
                SearchCoarsely(call, all, ref judge, Run.Between(judge.Borders, segment, all.Features.Rows));
            }
        }
    }

    private static void SearchSuspects(Call call, in Subject all, ref WindowJudge judge)
    {
        // The screen goes on to blocks of about half the length of those that are all searched.
        using ScratchScope scope = call.Scope();
        int rows = all.Features.Rows;
        int widths = 1 + BitOperations.Log2((uint)(Screen.Side * rows / Parts / Blocks.Count));
        var screen = new Screen(call, all, widths);
        for (int width = 0; width < widths && !call.Failed; width++)
        {
            using ScratchScope inner = call.Scope();
            Block<Suspect> suspects = screen.Suspects(call, width);
            double least = suspects.Length > rows / Often ? Larger * suspects[rows / Often].Strength : 0;
            for (int k = 0, failures = 0; k < suspects.Length && failures < Patience; k++)
            {
                (int location, int? only, double strength) = suspects[k];
                Run segment = judge.SegmentAt(location);
                if (strength > least && segment.Rows >= Blocks.Count
                    && !judge.IsFound(location - (1 << width), location + (1 << width)))
                {
                    var blocks = Blocks.Around(location, Screen.BlockRows(width), segment);
                    failures = judge.Search(call, all with { Only = only }, blocks) ? 0 : failures + 1;
                }
            }
        }
    }

    // Windows overlap by half, and their length doubles up to the whole segment.
    private static void SearchCoarsely(Call call, in Subject all, ref WindowJudge judge, Run segment)
    {
        int finest = all.Aspect == Aspect.Spread && Restlessness.Of(call, all, new Blocks(segment)).IsUsual
            ? RestlessParts
            : Parts;
        int parts = 1;
        while ((long)parts * all.Features.Rows < (long)finest * segment.Rows)
        {
            parts *= 2;
        }

        for (; parts >= 1; parts /= 2)
        {
            for (long number = 0; number < 2 * parts - 1 && segment.Rows / parts >= Blocks.Count; number++)
            {
                var blocks = new Blocks(new Run(
                    segment.First + (int)(number * segment.Rows / (2 * parts)),
                    segment.First + (int)((number + 2) * segment.Rows / (2 * parts))));
                judge.Search(call, all, blocks);
                if (Restlessness.Of(call, all, blocks).StandsOut is int strongest)
                {
                    judge.Search(call, all with { Only = strongest }, blocks);
                }
            }
        }
    }
}
