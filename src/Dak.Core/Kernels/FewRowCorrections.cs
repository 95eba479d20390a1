using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>
/// As <see cref="GapCorrections"/>, for so few rows that it is faster to mask every pair's corrections than to look for
/// the columns that a row lacks. Each column keeps its vector lane.
/// </summary>
internal readonly unsafe struct FewRowCorrections(Allocator memory, int rows, Ties ties)
{
    public const int MostRows = 32;

    // The vectors of columns that are tabulated together. They stay in the first cache.
    private const int Vectors = 8;

    private readonly AdditiveFit fit = new(memory, rows, ties);

    // By row and vector.
    private readonly Block<Vector<int>> corrections = memory.Take<Vector<int>>(rows * Vectors);
    private readonly Block<Vector<int>> lacks = memory.Take<Vector<int>>(rows * Vectors);

    // By the row that lacks a column, and the other. A correction is under 2^19, so a tile's fit an int.
    private readonly Block<Vector<int>> gains = memory.Take<Vector<int>>(rows * rows);

    public void Add(in RankTile tile, in PairSums sums)
    {
        gains.Span.Clear();
        for (int first = 0; first < tile.Width; first += Vectors * Vector<int>.Count)
        {
            for (int vector = 0; vector < Vectors; vector++)
            {
                Tabulate(tile, first + vector * Vector<int>.Count, vector);
            }

            for (int i = 0; i < rows; i++)
            {
                Gather(lacks.Data + i * Vectors, gains.Data + i * rows);
            }
        }

        for (int i = 1; i < rows; i++)
        {
            for (int j = 0; j < i; j++)
            {
                sums[i, j] += Vector.Sum(gains[i * rows + j] + gains[j * rows + i]);
            }
        }
    }

    private void Tabulate(RankTile tile, int column, int vector)
    {
        Vector<int>* correction = corrections.Data + vector, lacking = lacks.Data + vector;
        if (column >= tile.Width)
        {
            for (int i = 0; i < tile.Rows; i++)
            {
                lacking[i * Vectors] = default;
            }

            return;
        }

        fit.Load(tile, column);
        Vector<int> isInside = Vector.LessThan(Vector<int>.Indices, new Vector<int>(tile.Width - column));
        for (int i = 0; i < tile.Rows; i++)
        {
            correction[i * Vectors] = fit.Correction<byte>(tile, i, column);
            lacking[i * Vectors] = Vector.IsZero(Lanes.Widen(tile.Upper<byte>(i) + column)) & isInside;
        }
    }

    private void Gather(Vector<int>* lacking, Vector<int>* gain)
    {
        Vector<int> a = lacking[0], b = lacking[1], c = lacking[2], d = lacking[3];
        Vector<int> e = lacking[4], f = lacking[5], g = lacking[6], h = lacking[7];
        for (Vector<int>* own = corrections.Data, end = own + rows * Vectors; own < end; own += Vectors, gain++)
        {
            *gain += (own[0] & a) + (own[1] & b) + ((own[2] & c) + (own[3] & d))
                + ((own[4] & e) + (own[5] & f) + ((own[6] & g) + (own[7] & h)));
        }
    }
}
