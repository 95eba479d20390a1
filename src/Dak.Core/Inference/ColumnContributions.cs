using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;

namespace Dak.Core.Inference;

/// <summary>Each column's own statistic xi_k(t) at one split (section 4.3), and how it changed there.</summary>
internal struct ColumnContributions : ITileObserver
{
    // A spread has changed if its squared t is this large, and this share of the level's, which leaks into it.
    private const float ClearSpread = 4, ShareOfLevel = 0.25f;

    private Block<double> values, shifts;
    private Block<long> spreads;
    private Block<ColumnCurves> curves;
    private Ties ties;
    private int rows, split;

    public readonly long ChunkColumns => RankTile.Capacity(rows, values.Length);

    public readonly int Overlap => 0;

    /// <summary>Writes a value, a shift and the direction of the spread for each column.</summary>
    public static void Compute(
        Call call, in MatrixView x, RankRules rules, int split, Block<double> values, Block<double> shifts,
        Block<long> spreads)
    {
        var observer = new ColumnContributions
        {
            values = values,
            shifts = shifts,
            spreads = spreads,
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

        for (int offset = 0; offset < tile.Width; offset += Vector<float>.Count)
        {
            var steps = RankSteps.Of(tile, offset, split);
            for (int lane = 0; lane < Math.Min(Vector<float>.Count, tile.Width - offset); lane++)
            {
                bool hasChanged = steps.Spread[lane] > Math.Max(ClearSpread, ShareOfLevel * steps.Level[lane]);
                spreads[firstColumn + offset + lane] = !hasChanged ? 0 : steps.Widening[lane] > 0 ? 1 : -1;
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
