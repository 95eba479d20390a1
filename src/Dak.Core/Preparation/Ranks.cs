using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>Mid-ranks, as shares of the number of values.</summary>
internal static class Ranks
{
    // The usual difference of neighbouring ranks at an autocorrelation of 0.8. It is 0.41 in independent rows.
    private const double Smooth = 0.18;

    /// <summary>In place. A NaN stays.</summary>
    public static void Replace(Call call, Block<double> values)
    {
        using ScratchScope scope = call.Scope();
        var sorter = new ColumnSorter(call.Scratch, (int)values.Length);
        SortedRows sorted = call.Failed ? default : sorter.Sort(MatrixView.OfColumn(values));
        for (int lower = 0, upper; lower < sorted.Count; lower = upper)
        {
            upper = sorted.EndOfTie(lower);
            for (int place = lower; place < upper; place++)
            {
                values[sorted[place]] = (lower + upper) / (2.0 * sorted.Count);
            }
        }
    }

    /// <summary>
    /// Each column, in place. Ranks stretch and shrink as a column travels through its range, which imitates changes.
    /// So one that travels keeps its values, stabilized, winsorized and scaled to the noise that its ranks have.
    /// </summary>
    public static void ReplaceWhereSteady(Call call, in Panel panel)
    {
        for (int k = 0; k < panel.Width && call.Continues(0); k++)
        {
            using ScratchScope scope = call.Scope();
            Panel column = panel.Column(k), ranks = column.Copy(call);
            Replace(call, ranks.Columns.Values);
            Span<double> sizes = Differences.Sizes(call, ranks);
            double noise = Differences.Scale(call, sizes);
            if (noise > Smooth && !call.Failed)
            {
                ranks.Columns[0].CopyTo(column.Columns[0]);
                column.Grains[0] = column.Grains[0] > 0 ? Differences.Usual(call, sizes) : 0;
                continue;
            }

            Stabilizing.Apply(call, column);
            Winsorizing.Apply(call, column, variances: []);
            double factor = noise / Differences.Scale(call, Differences.Sizes(call, column));
            Vectors.Scale(column.Columns[0], factor);
            column.Grains[0] *= factor;
        }
    }
}
