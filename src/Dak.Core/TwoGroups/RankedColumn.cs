using Dak.Core.Kernels;

namespace Dak.Core.TwoGroups;

/// <summary>
/// What the distances of a value are made of, in doubled ranks. That from a smaller value to a larger one is the
/// larger's Low less the smaller's High. The column's A is that less both their Fits.
/// </summary>
internal readonly record struct RankedValue(double Low, double High, double Fit)
{
    public static double Distance(in RankedValue a, in RankedValue b) =>
        Math.Max(0, Math.Max(a.Low - b.High, b.Low - a.High));
}

/// <summary>A sorted column, U-centred by its <see cref="AdditiveFit"/>. It needs four values.</summary>
internal readonly struct RankedColumn
{
    private readonly Ties ties;
    private readonly double observed, tied, offset;

    public RankedColumn(SortedRows sorted, Ties ties)
    {
        this.ties = ties;
        observed = sorted.Count;
        double total = 0;
        for (int lower = 0, upper; lower < sorted.Count; lower = upper)
        {
            upper = sorted.EndOfTie(lower);
            total += (upper - lower) * RowSum(lower, upper);
            tied += ties == Ties.Strict ? (double)(upper - lower) * (upper - lower) : 0;
        }

        offset = (total - observed * tied) / (2 * (observed - 1));
    }

    /// <summary>Of the values at these places in the order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RankedValue At(int lower, int upper) => new(
        ties == Ties.Strict ? 2.0 * lower : lower + upper,
        ties == Ties.Strict ? 2.0 * upper : lower + upper,
        (RowSum(lower, upper) - tied - offset) / (observed - 2));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double RowSum(double l, double u)
    {
        double same = ties == Ties.Strict ? u - l : 0;
        return l * u + (observed - l) * (observed - u) - (observed - 2 * same) * same;
    }
}
