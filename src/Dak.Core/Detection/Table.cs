using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Views;

namespace Dak.Core.Detection;

/// <summary>What is at hand of the data: its columns or some of them, and its pair sums. In scratch memory.</summary>
internal readonly struct Table
{
    /// <summary>Null if the rows are too many for pair sums.</summary>
    public readonly Sample? Sample;

    public readonly KeptColumns Columns;
    public readonly long Width;

    /// <param name="given">The source's columns, or those that were chosen beside its sums, or none.</param>
    /// <param name="leastRows">No row is set aside if fewer than this would be left.</param>
    public Table(Call call, in Source source, in MatrixView given, RankRules rules, int leastRows)
    {
        // Pair sums are made unless they would take more memory than the data does.
        MatrixView x = source.Matrix;
        if (source.IsAccumulated || x.Rows <= (x.Columns > ColumnChoice.AllUpTo ? Limits.Rows : Limits.PairedRows))
        {
            var sample = new Sample(call, source, given, rules, leastRows);
            Sample = sample;
            Columns = sample.Columns;
            Width = sample.Whole.Columns;
            return;
        }

        if (rules.NanPolicy == NanPolicy.Raise)
        {
            CellErrors.RefuseAnyMissing(call, x);
        }

        Columns = KeptColumns.All(call, x);
        Width = x.Columns;
    }

    /// <summary>Whether each row is an outlier or empty. It is empty if the rows are too many for pair sums.</summary>
    public ReadOnlySpan<bool> SetAside => Sample.GetValueOrDefault().IsSetAside.Span;

    /// <summary>Some column has enough values to show a change.</summary>
    public bool IsObserved(Call call)
    {
        for (int column = 0; column < Columns.Count && call.Continues(0); column++)
        {
            for (int row = 0, count = 0; row < Columns.Values.Rows; row++)
            {
                if (!double.IsNaN(Columns.Values.Value(row, column)) && ++count == Limits.MinRows)
                {
                    return true;
                }
            }
        }

        return false;
    }
}
