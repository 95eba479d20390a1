namespace Dak.Core;

/// <summary>Fills a <see cref="RankTile"/> from a matrix, with whichever ranker suits its columns.</summary>
internal struct TileRanker
{
    /// <summary>Counting takes N^2 vector steps and sorting N scalar ones; they cross near here.</summary>
    public const int CountedRows = 512;

    public RankTile Tile;

    private CountingRanker counting;
    private SortingRanker sorting;

    public static bool TryCreate(ref Call call, int rows, int capacity, out TileRanker ranker)
    {
        ranker = default;
        return RankTile.TryCreate(ref call, ref call.Scratch, rows, capacity, out ranker.Tile)
            && (rows > CountedRows || CountingRanker.TryCreate(ref call, rows, out ranker.counting))
            && SortingRanker.TryCreate(ref call, rows, out ranker.sorting);
    }

    /// <summary>Ranks every column of <paramref name="x"/>, which must fit the tile. True when a value is missing.</summary>
    public bool Rank(in MatrixView x) => Tile.Rows <= RankTile.ByteRows ? Rank<byte>(x) : Rank<ushort>(x);

    private bool Rank<TRank>(in MatrixView x) where TRank : unmanaged, IBinaryInteger<TRank>
    {
        bool gaps = false;
        Tile.Width = (int)x.Columns;
        counting.BeginTile();
        for (int column = 0; column < Tile.Width; column += Vector<TRank>.Count)
        {
            if (Tile.Rows > CountedRows || !counting.TryRank<TRank>(x, column, Tile, ref gaps))
            {
                for (int k = column; k < Math.Min(Tile.Width, column + Vector<TRank>.Count); k++)
                {
                    sorting.Rank(x, k, Tile, ref gaps);
                }
            }
        }

        return gaps;
    }
}
