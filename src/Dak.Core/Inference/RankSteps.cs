using Dak.Core.Kernels;

namespace Dak.Core.Inference;

/// <summary>
/// The squared t of the step at a split in the ranks of independent rows, and in their squares. Each column has a
/// vector lane to itself.
/// </summary>
/// <param name="Widening">Positive where the ranks after the split lie further from the middle.</param>
internal readonly record struct RankSteps(Vector<float> Level, Vector<float> Spread, Vector<float> Widening)
{
    /// <summary>
    /// Added to the residual as a share of the total, so that a clean step is strong but not infinite.
    /// </summary>
    public const double Slack = 0.01;

    // A sum of squares that centring has cut to this share is the rounding error of floats.
    private const float Cancelled = 1e-3f;

    /// <summary>The squared t of the level if the two sides do not overlap.</summary>
    public static double Most(double rows, int split)
    {
        double explained = 3 * split * (rows - split) / (rows * rows);
        return rows * explained / (1 - explained + Slack);
    }

    /// <summary>Of the vector of columns that starts at this one.</summary>
    public static RankSteps Of(in RankTile tile, int column, int split)
    {
        Side before = Sum(tile, column, 0, split, null), after = Sum(tile, column, split, tile.Rows, null);
        Vector<float> middle = (before.Mean + after.Mean) * 0.5f;
        Side squaresBefore = Sum(tile, column, 0, split, middle);
        Side squaresAfter = Sum(tile, column, split, tile.Rows, middle);

        // About the middle, which keeps the digits of a column that is nearly all ties.
        before = before with { Total = before.Total - before.Count * middle, Squares = squaresBefore.Total };
        after = after with { Total = after.Total - after.Count * middle, Squares = squaresAfter.Total };
        return new RankSteps(
            SquaredT(before, after), SquaredT(squaresBefore, squaresAfter), squaresAfter.Mean - squaresBefore.Mean);
    }

    // Of the doubled mid-ranks of some rows, or of their squared distances from a middle.
    private static Side Sum(in RankTile tile, int column, int first, int end, Vector<float>? middle)
    {
        Vector<float> count = default, total = default, squares = default, from = middle.GetValueOrDefault();
        for (int row = first; row < end; row++)
        {
            (Vector<float> lower, Vector<float> upper) = tile.InLanes(row, column);
            Vector<float> isObserved = Vector.MinNative(upper, Vector<float>.One), value = lower + upper - from;
            value = isObserved * (middle.HasValue ? value * value : value);
            count += isObserved;
            total += value;
            squares += value * value;
        }

        return new Side(count, total, squares);
    }

    // Zero where a side has no value, since NaN passes no comparison.
    private static Vector<float> SquaredT(in Side before, in Side after)
    {
        Vector<float> count = before.Count + after.Count, sum = before.Total + after.Total;
        Vector<float> squares = before.Squares + after.Squares, total = squares - sum * sum / count;
        Vector<float> step = after.Mean - before.Mean, explained = step * step * before.Count * after.Count / count;
        return Vector.ConditionalSelect(Vector.GreaterThan(total, squares * Cancelled),
            count * explained / (total - explained + total * (float)Slack), Vector<float>.Zero);
    }

    private readonly record struct Side(Vector<float> Count, Vector<float> Total, Vector<float> Squares)
    {
        public Vector<float> Mean => Total / Count;
    }
}
