using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.Detection;

/// <summary>The columns that carry a change, strongest first, and what they say of it.</summary>
/// <param name="Size">From 0 to 1, or NaN if there are no columns.</param>
internal readonly record struct Carriers(Block<long> Columns, ChangeKind Kind, double Size)
{
    /// <summary>The most that are named.</summary>
    public const int Most = 5;

    /// <summary>A column is named if it has this share of the strongest one's strength.</summary>
    public const double LeastShare = 0.25;

    // The share of the carriers' strength that makes a change in distribution one of level or of spread.
    private const double Dominant = 2.0 / 3;

    public static Carriers None(ChangeKind kind) => new(default, kind, double.NaN);

    /// <summary>
    /// Of a change in the columns' own distributions, in scratch memory. Each is scored by itself, so the carriers
    /// among the carriers of several blocks of columns are those of the whole. Their size is their mean separation.
    /// </summary>
    /// <param name="x">The rows between the change's neighbours.</param>
    public static Carriers Of(Call call, in MatrixView x, int split, ChangeKind kind, bool dependent)
    {
        Leaders<PlacedStep> strongest = ColumnSteps.Strongest(call, x, split, kind, dependent, Most);
        var ranker = new TileRanker(call.Scratch, (int)x.Rows, RankTile.Capacity((int)x.Rows, 1));
        Block<long> columns = call.Scratch.Take<long>(Most);
        strongest.KeepWithin(LeastShare);
        double total = 0;
        for (int place = 0; place < strongest.Count && !call.Failed; place++)
        {
            columns[place] = strongest.Items[place].Column;
            ranker.Rank(x.SliceColumns(columns[place], 1));
            total += Separation(call, ranker.Tile, split);
        }

        kind = kind == ChangeKind.Distribution ? KindOf(strongest.Items, dependent) : kind;
        return strongest.Count == 0 || call.Failed
            ? None(kind)
            : new Carriers(columns.Prefix(strongest.Count), kind, total / strongest.Count);
    }

    /// <summary>
    /// Of a change in dependence, in scratch memory. Their size is the root mean square change in their correlations.
    /// </summary>
    /// <param name="kept">In the rows between the change's neighbours.</param>
    public static Carriers OfDependence(Call call, in KeptColumns kept, int split)
    {
        Leaders<long> strongest = ChangedCorrelations.Strongest(call, kept.Values, split, Most);
        strongest.KeepWithin(LeastShare);
        Block<long> columns = call.Scratch.Copy(strongest.Items);
        foreach (ref long column in columns.Span)
        {
            column = kept.Places[column];
        }

        return strongest.Count == 0
            ? None(ChangeKind.Dependence)
            : new Carriers(columns, ChangeKind.Dependence, Math.Min(1, Math.Sqrt(Sides.Mean(strongest.Strengths))));
    }

    // In independent rows a change of spread has a view of its own, which has spoken.
    private static ChangeKind KindOf(ReadOnlySpan<PlacedStep> carriers, bool dependent)
    {
        double level = 0, spread = 0;
        foreach (PlacedStep carrier in carriers)
        {
            level += carrier.Step.Level;
            spread += carrier.Step.Spread;
        }

        return level > Dominant * (level + spread) ? ChangeKind.Level
            : dependent && spread > Dominant * (level + spread) ? ChangeKind.Spread
            : ChangeKind.Distribution;
    }

    // The root mean square gap between the two sides' distribution functions, over what it is when they do not overlap.
    // For a shift it is close to |P(after > before) - P(after < before)|.
    private static double Separation(Call call, in RankTile tile, int split)
    {
        using ScratchScope scope = call.Scope();
        var counts = new Matrix(call.Scratch, 2, tile.Rows + 1);
        if (call.Failed)
        {
            return 0;
        }

        for (int row = 0; row < tile.Rows; row++)
        {
            counts[row < split ? 0 : 1][tile[row, 0].Upper]++;
        }

        Span<double> before = counts[0][1..], after = counts[1][1..];
        double m = Vectors.Sum(before), n = Vectors.Sum(after), gap = 0, integral = 0;
        for (int rank = 0; rank < before.Length; rank++)
        {
            // The gap moves in a straight line across a group of ties.
            double next = gap + before[rank] / m - after[rank] / n;
            integral += (before[rank] + after[rank]) / (m + n) * (gap * gap + gap * next + next * next) / 3;
            gap = next;
        }

        return Math.Min(1, Math.Sqrt(3 * integral));
    }
}
