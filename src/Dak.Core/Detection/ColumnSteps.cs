using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Detection;

internal readonly record struct PlacedStep(long Column, ColumnStep Step);

/// <summary>Each <see cref="ColumnStep"/> of a matrix.</summary>
internal static class ColumnSteps
{
    private const double ClearSpread = 9;

    /// <summary>The strongest for a change of this kind, in scratch memory.</summary>
    public static Leaders<PlacedStep> Strongest(
        Call call, in Surroundings near, ChangeKind kind, bool dependent, int most)
    {
        (MatrixView x, int split, MatrixView wider) = near;
        MatrixView noise = wider.Rows > 0 ? wider : x;
        var strongest = new Leaders<PlacedStep>(call.Scratch, most);
        using ScratchScope scope = call.Scope();
        int rows = (int)x.Rows, capacity = RankTile.Capacity(rows, x.Columns);
        var ranker = new TileRanker(call.Scratch, rows, capacity);
        Block<ColumnStep> steps = call.Scratch.Take<ColumnStep>(capacity);
        var work = new Matrix(call.Scratch, 2, (int)noise.Rows);
        for (long first = 0; first < x.Columns && call.Continues((double)first / x.Columns); first += capacity)
        {
            ranker.Rank(x.SliceColumns(first, Math.Min(capacity, x.Columns - first)));
            if (dependent)
            {
                InDependentRows(call, ranker.Tile, split, steps.Span);
            }
            else
            {
                InIndependentRows(ranker.Tile, split, steps.Span);
            }

            for (int column = 0; column < ranker.Tile.Width; column++)
            {
                MatrixView own = x.SliceColumns(first + column, 1), around = noise.SliceColumns(first + column, 1);
                ColumnStep step = InValues(steps[column], near with { Values = own }, around, kind, dependent, work);
                strongest.Offer(new PlacedStep(first + column, steps[column]), step.Strength(kind));
            }
        }

        return strongest;
    }

    public static void InDependentRows(Call call, in RankTile tile, int split, Span<ColumnStep> steps)
    {
        using ScratchScope scope = call.Scope();
        Block<double> scores = call.Scratch.Take<double>(tile.Rows);
        for (int column = 0; column < tile.Width && !call.Failed; column++)
        {
            RankScores.Fill(tile, column, scores.Span);
            steps[column] = ColumnStep.AgainstOwnNoise(scores.Span, split);
        }
    }

    public static void InIndependentRows(in RankTile tile, int split, Span<ColumnStep> steps)
    {
        for (int column = 0; column < tile.Width; column += Vector<float>.Count)
        {
            var lanes = RankSteps.Of(tile, column, split);
            for (int lane = 0; lane < Math.Min(Vector<float>.Count, tile.Width - column); lane++)
            {
                steps[column + lane] = new ColumnStep(lanes.Level[lane], lanes.Spread[lane]);
            }
        }
    }

    // A column's values may show more where its ranks are near the most that they can, or are taken for drift. Its
    // medians must agree, so that wild values do not count.
    private static ColumnStep InValues(
        ColumnStep ranks, in Surroundings near, in MatrixView noise, ChangeKind kind, bool dependent, Matrix work)
    {
        Span<double> values = work[0][..(int)near.Values.Rows];
        bool ofSpread = kind is not (ChangeKind.Level or ChangeKind.Ramp) && ranks.Spread >= ClearSpread;
        ColumnStep step = default;
        if (dependent || ofSpread)
        {
            near.Values.CopyColumn(0, values);
            step = ValueStep.Of(values, near.Split, dependent ? Against.Residual : Against.White, ofSpread);
        }

        bool isShort = near.Wider.Rows > 0;
        double level = ranks.Level;
        if (isShort || (dependent ? step.Level > level : 2 * level >= RankSteps.Most(values.Length, near.Split)))
        {
            near.Values.CopyColumn(0, values);
            noise.CopyColumn(0, work[1]);
            double ofMedians = ValueStep.OfMedians(values, near.Split, work[1]);
            level = isShort ? ofMedians : Math.Max(level, dependent ? Math.Min(step.Level, ofMedians) : ofMedians);

            // A column without noise separates its sides by the least of steps, which is no more than ranks can show.
            level = Math.Min(level, Math.Max(ofMedians, RankSteps.Most(values.Length, near.Split)));
        }

        return new ColumnStep(level, Math.Max(ranks.Spread, step.Spread));
    }
}
