using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>
/// What is searched in a long series of dependent rows: its levels, and its moves from row to row. Moves forget drift,
/// so they show a change of spread or of dependence. In scratch memory.
/// </summary>
internal readonly struct MovingSeries
{
    /// <summary>Ranks or <see cref="SmoothValues"/>, with <see cref="Shocks"/> drawn in.</summary>
    public readonly Features Levels;

    /// <summary>The ranks of the sizes of the moves, from 0 to 1, with their signs.</summary>
    public readonly Features Moves;

    public MovingSeries(Call call, in MatrixView x)
    {
        Levels = new Features(call, (int)x.Rows, (int)x.Columns);
        Moves = new Features(call, (int)x.Rows, (int)x.Columns);
        using ScratchScope scope = call.Scope();
        var reader = new ColumnReader(call.Scratch, x);
        double each = 1.0 / x.Columns;
        for (int column = 0; column < x.Columns && call.ContinuesOuter(Stages.Sorting(column * each)); column++)
        {
            MatrixView own = reader.Read(column);
            (double medianMove, Shocks shocks) = Rank(call, own, column);
            Tame(call, own, medianMove, shocks, Levels.Scores[column]);
        }

        Moves.FindComponents(call);
    }

    public int Rows => Levels.Rows;

    public Subject All(Aspect aspect) => new(aspect == Aspect.Level ? Levels : Moves, aspect);

    private static void ReadFinite(in MatrixView column, Span<double> values)
    {
        column.CopyColumn(0, values);
        foreach (ref double value in values)
        {
            value = Math.Clamp(value, -1e300, 1e300);
        }
    }

    // The first row takes the move of the second.
    private static void ReadMoves(in MatrixView column, Span<double> sizes, Span<float> signs)
    {
        ReadFinite(column, sizes);
        for (int row = signs.Length - 1; row > 0; row--)
        {
            double move = sizes[row] - sizes[row - 1];
            signs[row] = move == 0 ? 0 : double.IsNaN(move) ? float.NaN : (float)Math.CopySign(1, move);
            sizes[row] = Math.Abs(move);
        }

        signs[0] = signs[1];
        sizes[0] = sizes[1];
    }

    // Equal moves between decimals differ by this much, and by more where the values are larger. They must tie.
    private static double RoundingOf(in MatrixView column, SortedRows sorted)
    {
        int low = sorted.Count / 1000, high = sorted.Count - 1 - low;
        double size = high < 0 ? 0 : Math.Max(-column.Value(sorted[low], 0), column.Value(sorted[high], 0));
        return double.IsFinite(size) ? size * (column.Type == ElementType.Float32 ? 3e-7 : 1e-15) : 0;
    }

    private static void Tame(Call call, in MatrixView column, double medianMove, Shocks shocks, Span<float> ranks)
    {
        using ScratchScope scope = call.Scope();
        var work = new Matrix(call.Scratch, 2, ranks.Length);
        if (!call.Continues(0))
        {
            return;
        }

        Span<double> levels = work[1];
        for (int row = 0; row < ranks.Length; row++)
        {
            levels[row] = ranks[row];
        }

        ReadFinite(column, work[0]);
        Span<double> values = Sides.DropMissing(work[0]);
        levels = Sides.DropMissing(levels);
        if (values.Length < Blocks.Count)
        {
            return;
        }

        if (medianMove > 0 && SmoothValues.IsSmooth(levels))
        {
            SmoothValues.Write(values, medianMove, levels);
        }

        shocks.DrawIn(values, levels);
        for (int row = 0, k = 0; row < ranks.Length; row++)
        {
            ranks[row] = float.IsNaN(ranks[row]) ? float.NaN : (float)levels[k++];
        }
    }

    private (double MedianMove, Shocks Shocks) Rank(Call call, in MatrixView values, int column)
    {
        using ScratchScope scope = call.Scope();
        var sorter = new ColumnSorter(call.Scratch, Rows);
        Block<double> sizes = call.Scratch.Take<double>(Rows);
        if (call.Failed)
        {
            return default;
        }

        SortedRows sorted = sorter.Sort(values);
        SegmentRanks.Spread(sorted, Levels.Scores[column]);
        double rounding = RoundingOf(values, sorted);
        Span<float> moves = Moves.Scores[column];
        ReadMoves(values, sizes.Span, moves);
        if (!call.Continues(0))
        {
            return default;
        }

        sorted = sorter.Sort(MatrixView.OfColumn(sizes));
        for (int lower = 0, upper = 0; lower < sorted.Count; lower = upper)
        {
            double reach = sizes[sorted[lower]] + rounding;
            while (upper < sorted.Count && sizes[sorted[upper]] <= reach)
            {
                upper++;
            }

            for (int place = lower; place < upper; place++)
            {
                moves[sorted[place]] *= (float)((lower + upper) * (0.5 / sorted.Count));
            }
        }

        return sorted.Count == 0 ? default : (sizes[sorted[sorted.Count / 2]], Shocks.Of(sizes.Span, sorted));
    }
}
