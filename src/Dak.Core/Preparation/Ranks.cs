using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>Mid-ranks, as shares of the number of values.</summary>
internal static class Ranks
{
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
    /// Each column, in place. The grain of one that is rounded becomes the usual difference of its ranks.
    /// </summary>
    public static void Replace(Call call, in Panel panel)
    {
        using ScratchScope scope = call.Scope();
        var observed = new Observed(call.Scratch, panel.Length);
        for (int column = 0; column < panel.Width && call.Continues(0); column++)
        {
            using ScratchScope inner = call.Scope();
            Replace(call, panel.Columns.Part(column, 1).Values);
            if (panel.Grains[column] > 0)
            {
                observed.Gather(panel, column);
                panel.Grains[column] =
                    Differences.Usual(call, Differences.Sizes(call, observed.Values, observed.Times));
            }
        }
    }
}
