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
    /// <summary>Ranks without their <see cref="Spikes"/>, or <see cref="SmoothValues"/>.</summary>
    public readonly Features Levels;

    /// <summary>The ranks of the sizes of the moves, from 0 to 1, with their signs.</summary>
    public readonly Features Moves;

    /// <summary>Lone wild rows. Their neighbours stand in for them.</summary>
    public readonly Block<bool> IsWild;

    private readonly MatrixView x;
    private readonly Block<Shocks> shocks;

    public MovingSeries(Call call, in MatrixView x)
    {
        this.x = x;
        IsWild = call.Scratch.Take<bool>(x.Rows);
        shocks = call.Scratch.Take<Shocks>(x.Columns);
        Levels = new Features(call, (int)x.Rows, (int)x.Columns);
        Moves = new Features(call, (int)x.Rows, (int)x.Columns);
        using ScratchScope scope = call.Scope();
        var reader = new ColumnReader(call.Scratch, x);
        double each = 1.0 / x.Columns;
        for (int column = 0; column < x.Columns && call.ContinuesOuter(Stages.Sorting(column * each)); column++)
        {
            MatrixView own = reader.Read(column);
            (double medianMove, shocks[column]) = Rank(call, own, column);
            if (medianMove > 0)
            {
                Tame(call, own, medianMove, Levels.Scores[column]);
            }
        }

        LongOutliers.Mark(call, x, Levels, IsWild.Span);
        for (int row = 0; row < IsWild.Length && !call.Failed; row++)
        {
            if (IsWild[row])
            {
                Replace(row);
            }
        }

        Moves.FindComponents(call);
    }

    public int Rows => Levels.Rows;

    public Subject All(Aspect aspect) => new(aspect == Aspect.Level ? Levels : Moves, aspect);

    /// <summary>Draws the levels' <see cref="Shocks"/> in. A change is none, so each segment goes by itself.</summary>
    public void DrawInShocks(Call call, ReadOnlySpan<long> changes)
    {
        using ScratchScope scope = call.Scope();
        var reader = new ColumnReader(call.Scratch, x);
        var work = new Matrix(call.Scratch, 2, Rows);
        for (int column = 0; column < x.Columns && call.Continues(0); column++)
        {
            if (shocks[column].Explained == 0)
            {
                continue;
            }

            MatrixView own = reader.Read(column);
            for (int segment = 0; segment <= changes.Length; segment++)
            {
                Run run = Run.Between(changes, segment, Rows);
                Span<float> scores = Levels.Scores[column][run.First..run.End];
                int count = ReadObserved(own.SliceRows(run.First, run.Rows), scores, work);
                if (count >= Blocks.Count)
                {
                    shocks[column].DrawIn(work[0][..count], work[1][..count]);
                    WriteObserved(work[1], scores);
                }
            }
        }
    }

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

    private static void Tame(Call call, in MatrixView column, double medianMove, Span<float> ranks)
    {
        using ScratchScope scope = call.Scope();
        var work = new Matrix(call.Scratch, 2, ranks.Length);
        int count = call.Continues(0) ? ReadObserved(column, ranks, work) : 0;
        if (count < Blocks.Count)
        {
            return;
        }

        Span<double> levels = work[1][..count];
        if (SmoothValues.IsSmooth(levels))
        {
            SmoothValues.Write(work[0][..count], medianMove, levels);
        }
        else
        {
            Spikes.DrawIn(levels);
        }

        WriteObserved(levels, ranks);
    }

    // The values go to the first vector and their scores to the second. Returns their number.
    private static int ReadObserved(in MatrixView column, ReadOnlySpan<float> scores, Matrix work)
    {
        Span<double> values = work[0][..scores.Length], levels = work[1][..scores.Length];
        for (int row = 0; row < scores.Length; row++)
        {
            levels[row] = scores[row];
        }

        ReadFinite(column, values);
        Sides.DropMissing(values);
        return Sides.DropMissing(levels).Length;
    }

    private static void WriteObserved(ReadOnlySpan<double> levels, Span<float> scores)
    {
        for (int row = 0, k = 0; row < scores.Length; row++)
        {
            scores[row] = float.IsNaN(scores[row]) ? float.NaN : (float)levels[k++];
        }
    }

    // The row has spoilt the moves into it and out of it.
    private void Replace(int row)
    {
        int before = row < 2 ? row + 2 : row - 1, after = row + 2 < Rows ? row + 2 : row - 1;
        for (int column = 0; column < x.Columns; column++)
        {
            Span<float> levels = Levels.Scores[column], moves = Moves.Scores[column];
            Put(ref levels[row], (levels[Math.Abs(row - 1)] + levels[row + 1 < Rows ? row + 1 : row - 1]) / 2);
            Put(ref moves[row], moves[before]);
            Put(ref moves[Math.Min(row + 1, Rows - 1)], moves[after]);
        }

        static void Put(ref float place, float value) => place = float.IsNaN(place + value) ? place : value;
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
