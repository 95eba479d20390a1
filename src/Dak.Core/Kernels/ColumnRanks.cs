using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>The ranks of a <see cref="RankTile"/> one column at a time, and for more rows than a tile holds.</summary>
internal struct ColumnRanks(Allocator memory, in MatrixView x)
{
    private readonly MatrixView x = x;
    private readonly Block<(int Lower, int Upper)> ranks = memory.Take<(int, int)>(x.Rows);
    private readonly ColumnSorter sorter = x.Rows > Limits.Rows ? new ColumnSorter(memory, (int)x.Rows) : default;
    private TileRanker ranker = x.Rows > Limits.Rows ? default : new TileRanker(memory, (int)x.Rows, Capacity(x));

    /// <summary>Columns must be read in order, from the first. The result holds until the next.</summary>
    public ReadOnlySpan<(int Lower, int Upper)> Read(long column)
    {
        if (x.Rows > Limits.Rows)
        {
            sorter.Sort(x.SliceColumns(column, 1)).WriteRanks(ranks.Span);
            return ranks.Span;
        }

        int place = (int)(column % Capacity(x));
        if (place == 0)
        {
            ranker.Rank(x.SliceColumns(column, Math.Min(Capacity(x), x.Columns - column)));
        }

        for (int row = 0; row < ranks.Length; row++)
        {
            ranks[row] = ranker.Tile[row, place];
        }

        return ranks.Span;
    }

    private static int Capacity(in MatrixView x) => RankTile.Capacity((int)x.Rows, x.Columns);
}
