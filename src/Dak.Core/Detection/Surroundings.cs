using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Detection;

/// <summary>The rows between a change's neighbours, from which it is described.</summary>
/// <param name="Wider">Rows around those, if they are too few to show a column's noise.</param>
internal readonly record struct Surroundings(MatrixView Values, int Split, MatrixView Wider = default)
{
    private const int Few = 20, Around = 100;

    /// <summary>Of a side that is too long to rank, evenly spaced rows. In scratch memory.</summary>
    public static Surroundings Of(Call call, in MatrixView x, ReadOnlySpan<long> changes, int change)
    {
        Run before = Run.Between(changes, change, (int)x.Rows), after = Run.Between(changes, change + 1, (int)x.Rows);
        if (before.Rows + after.Rows <= Limits.Rows)
        {
            long first = Math.Max(0, before.First - Around), end = Math.Min(x.Rows, after.End + Around);
            int rows = before.Rows + after.Rows;
            MatrixView wider = rows <= Few && x.Rows >= 2 * Few ? x.SliceRows(first, end - first) : default;
            return new Surroundings(x.SliceRows(before.First, rows), before.Rows, wider);
        }

        int split = Math.Min(before.Rows, Limits.Rows / 2), rest = Math.Min(after.Rows, Limits.Rows / 2);
        MatrixView sampled = MatrixCopy.Blank(call, x, split + rest, x.Columns);
        MatrixCopy.Sample(call, x.SliceRows(before.First, before.Rows), sampled.SliceRows(0, split));
        MatrixCopy.Sample(call, x.SliceRows(after.First, after.Rows), sampled.SliceRows(split, rest));
        return new Surroundings(sampled, split);
    }
}
