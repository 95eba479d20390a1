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
    /// <summary>The strongest for a change of this kind, in scratch memory.</summary>
    public static Leaders<PlacedStep> Strongest(
        Call call, in MatrixView x, int split, ChangeKind kind, bool dependent, int most)
    {
        var strongest = new Leaders<PlacedStep>(call.Scratch, most);
        using ScratchScope scope = call.Scope();
        int rows = (int)x.Rows, capacity = RankTile.Capacity(rows, x.Columns);
        var ranker = new TileRanker(call.Scratch, rows, capacity);
        Block<ColumnStep> steps = call.Scratch.Take<ColumnStep>(capacity);
        var work = new Matrix(call.Scratch, 2, rows);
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
                if (Math.Max(step.Level, step.Spread) >= Stretching.Clear)
                {
                    x.CopyColumn(first + column, work[0]);
                    RankScores.Fill(ranker.Tile, column, work[1]);
                    step = Stretching.Of(call, step, work[0], work[1], split);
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
