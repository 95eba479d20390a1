using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>Columns of numbers over some of a table's rows. A missing value is NaN.</summary>
/// <param name="Columns">A vector for each.</param>
/// <param name="Rows">Which of the table's rows they hold.</param>
/// <param name="Grains">The step to which each column is rounded, or 0.</param>
internal readonly record struct Panel(Matrix Columns, Block<int> Rows, Block<double> Times, Block<double> Grains)
{
    /// <summary>Some column repeats values that are no new readings, which are left out.</summary>
    public bool IsHeld { get; init; }

    public int Length => Columns.Length;

    public int Width => Columns.Count;

    /// <summary>The root mean square of the columns'.</summary>
    public double Grain => Grains.Length == 0 ? 0 : Math.Sqrt(Sides.MeanSquare(Grains.Span));

    public double MissingShare => (double)Columns.Values.Span.Count(double.NaN) / Columns.Values.Length;

    public double Duration => Times[Length - 1] - Times[0] + 1;

    /// <summary>
    /// The columns that vary, as <see cref="Readings"/>, in the rows that have any. In scratch memory.
    /// </summary>
    /// <param name="isAbsent">Rows to leave out.</param>
    /// <param name="leastShare">
    /// A column is left out unless it has a reading in this share of the rows that have any.
    /// </param>
    public static Panel Of(
        Call call, in MatrixView x, Block<double> times, ReadOnlySpan<bool> isAbsent, double leastShare)
    {
        bool isHeld = false;
        var columns = new Matrix(call.Scratch, (int)x.Columns, (int)x.Rows);
        var grains = new Buffer<double>(call.Scratch, x.Columns);
        for (long column = 0; column < x.Columns && call.Continues(0); column++)
        {
            Span<double> values = columns[grains.Count];
            x.CopyColumn(column, values);
            for (int row = 0; row < isAbsent.Length; row++)
            {
                values[row] = isAbsent[row] ? double.NaN : values[row];
            }

            bool hasEnough = values.Length - values.Count(double.NaN) >= Limits.MinRows;
            if (hasEnough && Readings.Standardize(call, values) is { Unit: > 0 } units)
            {
                grains.Add(units.Grain);
                isHeld |= units.IsHeld;
            }
        }

        Panel all = call.Failed ? default : Of(call, columns.Part(0, grains.Count), times, grains.Block);
        int kept = 0;
        for (int column = 0; column < all.Width; column++)
        {
            if (all.Columns[column].Count(double.NaN) <= (1 - leastShare) * all.Length)
            {
                all.Columns[column].CopyTo(all.Columns[kept]);
                grains[kept++] = grains[column];
            }
        }

        return (kept == all.Width ? all : all.Keeping(call, kept)) with { IsHeld = isHeld };
    }

    /// <summary>Closes the columns up, in place, over the rows that have no value.</summary>
    public static Panel Of(Call call, Matrix columns, Block<double> times, Block<double> grains)
    {
        var rows = new Buffer<int>(call.Scratch, columns.Length);
        var ownTimes = new Buffer<double>(call.Scratch, columns.Length);
        for (int row = 0; row < columns.Length && !call.Failed; row++)
        {
            for (int column = 0; column < columns.Count; column++)
            {
                if (!double.IsNaN(columns[column][row]))
                {
                    rows.Add(row);
                    ownTimes.Add(times[row]);
                    break;
                }
            }
        }

        var closed = new Matrix(columns.Values.Part(0, (long)columns.Count * rows.Count), columns.Count, rows.Count);
        for (int column = 0; column < columns.Count && rows.Count < columns.Length; column++)
        {
            for (int k = 0; k < rows.Count; k++)
            {
                closed[column][k] = columns[column][rows[k]];
            }
        }

        return new Panel(closed, rows.Block, ownTimes.Block, grains);
    }

    /// <summary>One of the columns, in the same memory.</summary>
    public Panel Column(int index) => this with { Columns = Columns.Part(index, 1), Grains = Grains.Part(index, 1) };

    /// <summary>One series over the same rows, which is not rounded.</summary>
    public Panel With(Call call, Block<double> values) => With(call, values, Run.All(Length));

    /// <summary>The same over some of them.</summary>
    public Panel With(Call call, Block<double> values, Run run) => new(
        new Matrix(values, 1, run.Rows), Rows.Part(run.First, run.Rows), Times.Part(run.First, run.Rows),
        Grains: call.Scratch.Take<double>(1));

    /// <summary>In scratch memory.</summary>
    public Panel Copy(Call call) =>
        this with { Columns = Columns.Copy(call), Grains = call.Scratch.Copy<double>(Grains.Span) };

    private Panel Keeping(Call call, int width)
    {
        Panel kept = Of(call, Columns.Part(0, width), Times, Grains.Prefix(width));
        foreach (ref int row in kept.Rows.Span)
        {
            row = Rows[row];
        }

        return kept;
    }
}
