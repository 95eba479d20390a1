using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Detection;

/// <summary>The rows between a change's neighbours, from which it is described.</summary>
internal readonly record struct Surroundings(MatrixView Values, int Split)
{
    /// <summary>Of a side that is too long to rank, evenly spaced rows. In scratch memory.</summary>
    public static Surroundings Of(Call call, in MatrixView x, ReadOnlySpan<long> changes, int change)
    {
        Run before = Run.Between(changes, change, (int)x.Rows), after = Run.Between(changes, change + 1, (int)x.Rows);
        if (before.Rows + after.Rows <= Limits.Rows)
        {
            return new Surroundings(x.SliceRows(before.First, before.Rows + after.Rows), before.Rows);
        }

        int split = Math.Min(before.Rows, Limits.Rows / 2), rest = Math.Min(after.Rows, Limits.Rows / 2);
        MatrixView sampled = MatrixCopy.Blank(call, x, split + rest, x.Columns);
        MatrixCopy.Sample(call, x.SliceRows(before.First, before.Rows), sampled.SliceRows(0, split));
        MatrixCopy.Sample(call, x.SliceRows(after.First, after.Rows), sampled.SliceRows(split, rest));
        return new Surroundings(sampled, split);
    }
}
