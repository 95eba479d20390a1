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

    /// <summary>
    /// The strongest for a change of this kind, in scratch memory. Where a column's ranks are near the most that they
    /// can show, or its rows are dependent, its values may show more.
    /// </summary>
    public static Leaders<PlacedStep> Strongest(
        Call call, in Surroundings near, ChangeKind kind, bool dependent, int most)
    {
        (MatrixView x, int split, MatrixView wider) = near;
        var strongest = new Leaders<PlacedStep>(call.Scratch, most);
        using ScratchScope scope = call.Scope();
        int rows = (int)x.Rows, capacity = RankTile.Capacity(rows, x.Columns);
        var ranker = new TileRanker(call.Scratch, rows, capacity);
        double nearTheMost = RankSteps.Most(rows, split) / 2;
        Block<ColumnStep> steps = call.Scratch.Take<ColumnStep>(capacity);
        Span<double> values = call.Scratch.Take<double>(rows).Span, around = call.Scratch.Take<double>(wider.Rows).Span;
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
                ColumnStep step = steps[column];
                MatrixView own = x.SliceColumns(first + column, 1);
                bool ofLevel = kind != ChangeKind.Spread && (dependent || step.Level >= nearTheMost);
                bool ofSpread = kind is not (ChangeKind.Level or ChangeKind.Ramp) && step.Spread >= ClearSpread;
                if (ofLevel || ofSpread)
                {
                    own.CopyColumn(0, values);
                    (double level, double spread) = ValueStep.Of(values, split, dependent, ofSpread);
                    step = new ColumnStep(Math.Max(step.Level, ofLevel ? level : 0), Math.Max(step.Spread, spread));
                }

                if (!around.IsEmpty)
                {
                    own.CopyColumn(0, values);
                    wider.CopyColumn(first + column, around);
                    step = step with { Level = ValueStep.AgainstWider(values, split, around) };
                }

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
}
