using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;

namespace Dak.Core.Views;

/// <summary>
/// For each column of a tile, two sums over the rows before a split that moves down the rows: of its centred ranks
/// (Wilcoxon), and of its ranks by distance from the median (Siegel and Tukey). Ties share their mean, a missing value
/// counts 0, and the others are stretched to the range of a full column. Each column has a vector lane to itself.
/// </summary>
internal unsafe struct RankSums
{
    public readonly int Capacity;

    private readonly Block<float> level, spread, halves, stretches;
    private TileRanker ranker;
    private int split;

    public RankSums(Allocator memory, int rows, long columns)
    {
        Capacity = RankTile.Capacity(rows, columns);
        ranker = new TileRanker(memory, rows, Capacity);
        level = memory.Take<float>(Capacity + Vector<float>.Count);
        spread = memory.Take<float>(Capacity);
        halves = memory.Take<float>(Capacity);
        stretches = memory.Take<float>(Capacity);
    }

    public readonly RankTile Tile => ranker.Tile;

    public readonly ReadOnlySpan<float> Level => level.Slice(0, Tile.Width);

    public readonly ReadOnlySpan<float> Spread => spread.Slice(0, Tile.Width);

    /// <summary>Ranks the tile that begins at a column, and puts the split before the first row.</summary>
    public void Start(in MatrixView x, long firstColumn)
    {
        ranker.Rank(x.SliceColumns(firstColumn, Math.Min(Capacity, x.Columns - firstColumn)));
        split = 0;
        level.Span.Clear();
        spread.Span.Clear();
        for (int column = 0; column < Tile.Width; column += Vector<float>.Count)
        {
            Vector<float> observed = default;
            for (int row = 0; row < Tile.Rows; row++)
            {
                observed = Vector.MaxNative(observed, ranker.Tile.InLanes(row, column).Upper);
            }

            (observed * 0.5f).Store(halves.Data + column);
            (new Vector<float>(Tile.Rows + 1) / (observed + Vector<float>.One)).Store(stretches.Data + column);
        }
    }

    /// <summary>A row's mid-ranks in a vector of columns, from 0 to 1. They are 0 only where it has no value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<float> Quantiles(int row, int column)
    {
        (Vector<float> lower, Vector<float> upper) = ranker.Tile.InLanes(row, column);
        return (lower + upper) / Vector.MaxNative(Vector.Load(halves.Data + column) * 4, Vector<float>.One);
    }

    /// <summary>Moves the split past one more row.</summary>
    public void Advance()
    {
        for (int column = 0, width = Tile.Width; column < width; column += Vector<float>.Count)
        {
            // The value and its ties cover the ranks from a to b, about the median. The scores are means over those.
            (Vector<float> lower, Vector<float> upper) = ranker.Tile.InLanes(split, column);
            Vector<float> half = Vector.Load(halves.Data + column), a = lower - half, b = upper - half;
            Vector<float> centred = (a + b) * 0.5f;
            Vector<float> twiceDistance = Vector.ConditionalSelect(
                Vector.LessThan(a * b, Vector<float>.Zero), (a * a + b * b) / (b - a), Vector.Abs(a + b));
            Vector<float> stretch = Vector.ConditionalSelect(
                Vector.Equals(upper, Vector<float>.Zero), Vector<float>.Zero, Vector.Load(stretches.Data + column));
            (Vector.Load(level.Data + column) + centred * stretch).Store(level.Data + column);
            (Vector.Load(spread.Data + column) + (twiceDistance - half) * stretch).Store(spread.Data + column);
        }

        split++;
    }

    /// <summary>
    /// Raises each column's entry to the larger z^2 of its two sums. There must be room for a whole tile.
    /// </summary>
    public readonly void RaiseToSquaredZ(Block<float> strengths)
    {
        float precision = (float)(1 / RankSumTail.Variance(Tile.Rows, split));
        for (int column = 0, width = Tile.Width; column < width; column += Vector<float>.Count)
        {
            Vector<float> larger = Vector.MaxNative(
                Vector.Abs(Vector.Load(level.Data + column)), Vector.Abs(Vector.Load(spread.Data + column)));
            Vector.MaxNative(Vector.Load(strengths.Data + column), larger * larger * precision)
                .Store(strengths.Data + column);
        }
    }
}
