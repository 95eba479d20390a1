using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;

namespace Dak.Core.TwoGroups;

/// <summary>The sorted rows of every column, in scratch memory.</summary>
internal readonly struct ColumnOrders
{
    /// <summary>Of the work of a test, for its progress.</summary>
    public const double Share = 0.3;

    private readonly Block<int> entries, observed;

    public ColumnOrders(Call call, in MatrixView x)
    {
        Rows = (int)x.Rows;
        entries = call.Scratch.Take<int>(x.Rows * x.Columns);
        observed = call.Scratch.Take<int>(x.Columns);
        using ScratchScope scope = call.Scope();
        var reader = new ColumnReader(call.Scratch, x);
        var sorter = new ColumnSorter(call.Scratch, Rows);
        double each = Share / x.Columns;
        for (int column = 0; column < x.Columns && call.ContinuesOuter(column * each); column++)
        {
            SortedRows sorted = sorter.Sort(reader.Read(column));
            observed[column] = sorted.Count;
            sorted.Entries.CopyTo(entries.Slice(column * x.Rows, sorted.Count));
        }
    }

    public int Rows { get; }

    public int Columns => (int)observed.Length;

    public SortedRows this[int column] => new(entries.Slice((long)column * Rows, observed[column]));
}
