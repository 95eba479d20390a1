using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Detection;

/// <summary>
/// The columns that do not drift. Among few columns, one or two that drift have nearly all the slow movement, and hide
/// a step in the others. Among many, drifts average out.
/// </summary>
internal static class SteadyColumns
{
    /// <summary>The most columns that count as few.</summary>
    public const int FewColumns = 512;

    // The distance between neighbouring values over that between values a twelfth of the series apart, of which a step
    // parts only a few. It is 1 in white noise, and this at AR(1) 0.75.
    private const double LeastRoughness = 0.5;
    private const int Twelfth = 12;

    /// <summary>Their pair sums, in scratch memory. Null if the columns are many, or all of one sort.</summary>
    public static unsafe PairSums? Sum(Call call, in MatrixView x, RankRules rules)
    {
        if (x.Columns is 1 or > FewColumns)
        {
            return null;
        }

        int rows = (int)x.Rows, steady = 0, drifting = 0;
        var ranker = new TileRanker(call.Scratch, rows, RankTile.Capacity(rows, x.Columns));
        var kept = new Matrix(call.Scratch, (int)x.Columns, rows);
        Block<double> observed = call.Scratch.Take<double>(rows);
        if (call.Failed)
        {
            return null;
        }

        ranker.Rank(x);
        for (int column = 0; column < x.Columns; column++)
        {
            RankScores.Fill(ranker.Tile, column, kept[steady]);
            double roughness = Roughness(kept[steady], observed.Span);
            steady += roughness >= LeastRoughness ? 1 : 0;
            drifting += roughness < LeastRoughness ? 1 : 0;
        }

        if (steady == 0 || drifting == 0)
        {
            return null;
        }

        fixed (double* first = kept[0])
        {
            const int size = sizeof(double);
            var columns = new MatrixView(first, ElementType.Float64, rows, steady, size, size * rows);
            return ColumnPass.Sum(call, columns, rules);
        }
    }

    // NaN for a constant column.
    private static double Roughness(ReadOnlySpan<double> scores, Span<double> observed)
    {
        int count = 0;
        foreach (double score in scores)
        {
            observed[count] = score;
            count += double.IsNaN(score) ? 0 : 1;
        }

        return MeanMove(observed[..count], 1) / MeanMove(observed[..count], Math.Max(2, count / Twelfth));
    }

    private static double MeanMove(ReadOnlySpan<double> values, int lag)
    {
        double moved = 0;
        for (int row = lag; row < values.Length; row++)
        {
            moved += Math.Abs(values[row] - values[row - lag]);
        }

        return moved / (values.Length - lag);
    }
}
