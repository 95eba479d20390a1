using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Detection;

/// <summary>The columns whose rank correlations with the others change most at a split.</summary>
internal static class ChangedCorrelations
{
    // The most rows that are read on each side. The work grows as their square.
    private const int SideRows = 200;

    /// <summary>
    /// In scratch memory. A column's strength is the mean over the others of (r before - r after)^2, estimated without
    /// bias from pairs of distinct rows.
    /// </summary>
    public static Leaders<long> Strongest(Call call, in MatrixView x, int split, int most)
    {
        var leaders = new Leaders<long>(call.Scratch, most);
        using ScratchScope scope = call.Scope();
        int before = Math.Min(split, SideRows), after = Math.Min((int)x.Rows - split, SideRows), n = before + after;
        var scores = new Matrix(call.Scratch, (int)x.Columns, n);
        var products = new Matrix(call.Scratch, n, n);
        Standardize(call, x.SliceRows(split - before, before), scores, offset: 0);
        Standardize(call, x.SliceRows(split, after), scores, offset: before);
        for (int i = 0; i < n && call.Continues((double)i / n); i++)
        {
            for (int column = 0; column < scores.Count; column++)
            {
                Vectors.Add(products[i], scores[column][i], scores[column]);
            }

            Vectors.Scale(products[i][..before], Weight(i, 0));
            Vectors.Scale(products[i][before..], Weight(i, before));
            products[i][i] = 0;
        }

        for (int column = 0; column < scores.Count && call.Continues((double)column / scores.Count); column++)
        {
            Span<double> own = scores[column];
            double withAll = products.Form(own, own);
            Vectors.Multiply(own, own, own);
            double withItself = Weight(0, 0) * Pairs(own[..before]) + Weight(before, before) * Pairs(own[before..])
                + 2 * Weight(0, before) * Vectors.Sum(own[..before]) * Vectors.Sum(own[before..]);
            leaders.Offer(column, (withAll - withItself) / Math.Max(1, scores.Count - 1));
        }

        return leaders;

        double Weight(int i, int j) => (i < before, j < before) switch
        {
            (true, true) => 1.0 / Math.Max(1, before * (before - 1)),
            (false, false) => 1.0 / Math.Max(1, after * (after - 1)),
            _ => -1.0 / (before * after),
        };
    }

    private static double Pairs(ReadOnlySpan<double> values) =>
        Arithmetic.Square(Vectors.Sum(values)) - Vectors.Dot(values, values);

    // Ranks within the side, with mean 0 and mean square 1. A missing value is 0.
    private static void Standardize(Call call, in MatrixView side, Matrix scores, int offset)
    {
        int rows = (int)side.Rows, capacity = RankTile.Capacity(rows, side.Columns);
        var ranker = new TileRanker(call.Scratch, rows, capacity);
        for (int first = 0; first < side.Columns && call.Continues(0); first += capacity)
        {
            ranker.Rank(side.SliceColumns(first, Math.Min(capacity, side.Columns - first)));
            for (int column = 0; column < ranker.Tile.Width; column++)
            {
                Span<double> own = scores[first + column].Slice(offset, rows);
                RankScores.Fill(ranker.Tile, column, own);
                foreach (ref double score in own)
                {
                    score = double.IsNaN(score) ? 0 : score;
                }

                Vectors.Normalize(own);
                Vectors.Scale(own, Math.Sqrt(rows));
            }
        }
    }
}
