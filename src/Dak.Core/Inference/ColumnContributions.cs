using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;

namespace Dak.Core.Inference;

/// <summary>Each column's own statistic xi_k(t) at one split (section 4.3), and its rank shift there.</summary>
internal struct ColumnContributions : ITileObserver
{
    private Block<double> values, shifts;
    private Block<ColumnCurves> curves;
    private Ties ties;
    private int rows, split;

    public readonly long ChunkColumns => RankTile.Capacity(rows, values.Length);

    public readonly int Overlap => 0;

    /// <summary>Writes a value and a shift for each column.</summary>
    public static void Compute(
        Call call, in MatrixView x, RankRules rules, int split, Block<double> values, Block<double> shifts)
    {
        var observer = new ColumnContributions
        {
            values = values,
            shifts = shifts,
            ties = rules.Ties,
            rows = (int)x.Rows,
            split = split,
        };
        ColumnPass.Sum(call, x, rules, ref observer);
    }

    public void Prepare(Call call, int workers)
    {
        curves = call.Scratch.Take<ColumnCurves>(workers);
        for (int w = 0; w < curves.Length; w++)
        {
            curves[w] = new ColumnCurves(call.Scratch, rows, ties);
        }
    }

    public readonly void Observe(in RankTile tile, long firstColumn, long chunk, int worker)
    {
        double factor = ColumnCurves.Factor(rows, split);
        for (int offset = 0; offset < tile.Width; offset += ColumnCurves.Width)
        {
            int count = curves[worker].Compute(tile, offset);
            for (int k = 0; k < count; k++)
            {
                // Adding zero turns -0 into 0.
                long column = firstColumn + offset + k;
                values[column] = curves[worker].Values[(split - 2) * ColumnCurves.Width + k] * factor + 0.0;
                shifts[column] = RankShift(tile, offset + k);
            }
        }
    }

    // P(after > before) - P(after < before), from the rank sum of the observed rows before the split.
    private readonly double RankShift(in RankTile tile, int column)
    {
        long before = 0, after = 0, doubledRanks = 0;
        for (int i = 0; i < split; i++)
        {
            (int lower, int upper) = tile[i, column];
            before += upper > 0 ? 1 : 0;
            doubledRanks += lower + upper;
        }

        for (int i = split; i < rows; i++)
        {
            after += tile[i, column].Upper > 0 ? 1 : 0;
        }

        return before * after == 0 ? 0 : (double)(before * (before + after) - doubledRanks) / (before * after);
    }
}
