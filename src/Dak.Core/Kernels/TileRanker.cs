using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>Fills a <see cref="RankTile"/> from a matrix, with whichever ranker suits its columns.</summary>
internal struct TileRanker(Allocator memory, int rows, int capacity)
{
    /// <summary>Counting takes N^2 vector steps and sorting N scalar ones; they cross near here.</summary>
    public const int CountedRows = 512;

    public RankTile Tile = new(memory, rows, capacity);

    private CountingRanker counting = rows <= CountedRows ? new CountingRanker(memory, rows) : default;
    private readonly SortingRanker sorting = new(memory, rows);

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
            if (Tile.Rows <= CountedRows && counting.TryRank<TRank>(x, column, Tile, ref gaps))
            {
                continue;
            }

            for (int k = column; k < Math.Min(Tile.Width, column + Vector<TRank>.Count); k++)
            {
                sorting.Rank(x, k, Tile, ref gaps);
            }
        }

        return gaps;
    }
}
