using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Views;

/// <summary>The columns of a <see cref="ColumnChoice"/>. The default is none, which is what sums have.</summary>
/// <param name="Places">Where each lies in the matrix that it came from.</param>
/// <param name="Total">The number that they were chosen from.</param>
internal readonly record struct KeptColumns(MatrixView Values, Block<long> Places, long Total)
{
    public int Count => (int)Places.Length;

    /// <summary>None was left out, so they were not chosen for how they change.</summary>
    public bool AreAll => Count > 0 && Count == Total;

    /// <summary>In scratch memory.</summary>
    public static KeptColumns Of(Call call, in MatrixView x, long total)
    {
        Block<long> places = ColumnChoice.Of(call, x, total);
        return new KeptColumns(MatrixCopy.Columns(call, x, places.Span), places, total);
    }

    /// <summary>However many there are. In scratch memory.</summary>
    public static KeptColumns All(Call call, in MatrixView x) => new(x, ColumnChoice.Of(call, x, total: 0), x.Columns);

    public KeptColumns In(Run run) => Count == 0 ? this : this with { Values = Values.SliceRows(run.First, run.Rows) };

    /// <summary>In scratch memory.</summary>
    public KeptColumns In(Call call, PresentRows present) =>
        Count == 0 ? this : this with { Values = MatrixCopy.Rows(call, Values, present) };
}
