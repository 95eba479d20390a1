using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>Fills a <see cref="RankTile"/> from a matrix, with whichever ranker suits its columns.</summary>
internal struct TileRanker(Allocator memory, int rows, int capacity)
{
    /// <summary>Counting takes N^2 vector steps and a network N log(N)^2 dearer ones; they cross near here.</summary>
    public const int CountedRows = 80;

    public RankTile Tile = new(memory, rows, capacity);

    private CountingRanker counting = rows <= CountedRows ? new CountingRanker(memory, rows) : default;
    private NetworkRanker network = rows > CountedRows ? new NetworkRanker(memory, rows) : default;
    private readonly ColumnSorter sorter = new(memory, rows);
    private readonly Block<(int Lower, int Upper)> exact = memory.Take<(int, int)>(rows);

    /// <summary>
    /// Ranks every column of <paramref name="x"/>, which must fit the tile. True if a value is missing.
    /// </summary>
    public bool Rank(in MatrixView x) => Tile.Rows <= RankTile.ByteRows ? Rank<byte>(x) : Rank<ushort>(x);

    private bool Rank<TRank>(in MatrixView x) where TRank : unmanaged, IBinaryInteger<TRank>
    {
        bool gaps = false;
        Tile.Width = (int)x.Columns;
        counting.BeginTile();
        for (int column = 0; column < Tile.Width; column += Vector<TRank>.Count)
        {
            bool isRanked = Tile.Rows <= CountedRows
                ? counting.TryRank<TRank>(x, column, Tile, ref gaps)
                : network.TryRank<TRank>(x, column, Tile, ref gaps);
            for (int k = column; !isRanked && k < Math.Min(Tile.Width, column + Vector<TRank>.Count); k++)
            {
                gaps |= RankExactly(x, k);
            }
        }

        return gaps;
    }

    private readonly bool RankExactly(in MatrixView x, int column)
    {
        RankTile tile = Tile;
        SortedRows sorted = sorter.Sort(x.SliceColumns(column, 1));
        sorted.WriteRanks(exact.Span);
        for (int row = 0; row < tile.Rows; row++)
        {
            tile[row, column] = exact[row];
        }

        return sorted.Count < tile.Rows;
    }
}
