using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>Fills a <see cref="RankTile"/> from a matrix, with whichever ranker suits its columns.</summary>
internal struct TileRanker(Allocator memory, int rows, int capacity)
{
    public RankTile Tile = new(memory, rows, capacity);

    private CountingRanker counting = rows <= CountedRows ? new CountingRanker(memory, rows) : default;
    private NetworkRanker network = rows > CountedRows && HasNetwork ? new NetworkRanker(memory, rows) : default;
    private readonly ColumnSorter sorter = new(memory, rows);
    private readonly Block<(int Lower, int Upper)> exact = memory.Take<(int, int)>(rows);

    // Vectors of 128 bits hold two keys, and have no instruction for the smaller of two. Sorting alone is then faster.
    private static bool HasNetwork => Vector<long>.Count > 2;

    // Counting takes N^2 vector steps, and sorting fewer and dearer ones. They cross near here.
    private static int CountedRows => HasNetwork ? 80 : 256;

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
                : HasNetwork && network.TryRank<TRank>(x, column, Tile, ref gaps);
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
