using Dak.Core.Data;
using Dak.Core.Inference;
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

    /// <summary>Of one of some changes, between its neighbours. In scratch memory.</summary>
    /// <param name="all">It has no columns where there are only sums.</param>
    /// <param name="kept">The columns among which a change in dependence is described.</param>
    public static Carriers Of(
        Call call, in MatrixView all, in KeptColumns kept, ReadOnlySpan<long> changes, int change, ChangeKind kind,
        Serial serial)
    {
        MatrixView x = kind == ChangeKind.Dependence ? kept.Values : all;
        if (x.Columns == 0)
        {
            return None(kind);
        }

        var near = Surroundings.Of(call, x, changes, change);
        return kind == ChangeKind.Dependence
            ? OfDependence(call, kept with { Values = near.Values }, near.Split)
            : Of(call, near, kind, serial == Serial.Dependent);
    }

    /// <summary>
    /// Of a change in the columns' own distributions, in scratch memory. Each is scored by itself, so the carriers
    /// among the carriers of several blocks of columns are those of the whole. Their size is their mean separation.
    /// </summary>
    public static Carriers Of(Call call, in Surroundings near, ChangeKind kind, bool dependent)
    {
        (MatrixView x, int split, _) = near;
        if (kind == ChangeKind.Slope)
        {
            return Among(call, ChangedSlopes.Strongest(call, x, split, Most), x, split, kind);
        }

        Leaders<PlacedStep> strongest = ColumnSteps.Strongest(call, near, kind, dependent, Most);

        // However far the strongest went, a column is named if it has its share of the most that ranks can show.
        double most = RankSteps.Most(x.Rows, split);
        strongest.KeepWithin(strongest.Count == 0 ? 0 : LeastShare * Math.Min(1, most / strongest.Strengths[0]));
        var columns = new Leaders<long>(call.Scratch, Most);
        for (int place = 0; place < strongest.Count && !call.Failed; place++)
        {
            columns.Offer(strongest.Items[place].Column, strongest.Strengths[place]);
        }

        kind = kind == ChangeKind.Distribution ? KindOf(strongest.Items, dependent) : kind;
        return Among(call, columns, x, split, kind);
    }

    /// <summary>
    /// Of a change in dependence, in scratch memory. Their size is the root mean square change in their correlations.
    /// </summary>
    /// <param name="kept">In the rows between the change's neighbours.</param>
    public static Carriers OfDependence(Call call, in KeptColumns kept, int split)
    {
        Leaders<long> strongest = ChangedCorrelations.Strongest(call, kept.Values, split, Most);
        Carriers carriers = Among(call, strongest, kept.Values, split, ChangeKind.Dependence);
        foreach (ref long column in carriers.Columns.Span)
        {
            column = kept.Places[column];
        }

        return carriers;
    }

    // The first few of the strongest columns, and their size.
    private static Carriers Among(Call call, Leaders<long> strongest, in MatrixView x, int split, ChangeKind kind)
    {
        strongest.KeepWithin(kind is ChangeKind.Dependence or ChangeKind.Slope ? LeastShare : 0);
        int count = Math.Min(Most, strongest.Count);
        Block<long> columns = call.Scratch.Copy(strongest.Items[..count]);
        if (call.Failed || count == 0)
        {
            return None(kind);
        }

        if (kind is ChangeKind.Dependence or ChangeKind.Slope)
        {
            return new Carriers(columns, kind, Math.Min(1, Math.Sqrt(Sides.Mean(strongest.Strengths[..count]))));
        }

        using ScratchScope scope = call.Scope();
        var sorter = new ColumnSorter(call.Scratch, (int)x.Rows);
        double total = 0;
        for (int place = 0; place < count && call.Continues(0); place++)
        {
            total += Separation(sorter.Sort(x.SliceColumns(columns[place], 1)), split);
        }

        return new Carriers(columns, kind, total / count);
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
    private static double Separation(SortedRows sorted, int split)
    {
        double m = Before(sorted, 0, sorted.Count, split), n = sorted.Count - m, gap = 0, integral = 0;
        for (int lower = 0, upper; lower < sorted.Count; lower = upper)
        {
            // The gap moves in a straight line across a group of ties.
            upper = sorted.EndOfTie(lower);
            double before = Before(sorted, lower, upper, split), next = gap + before / m - (upper - lower - before) / n;
            integral += (upper - lower) * (gap * gap + gap * next + next * next);
            gap = next;
        }

        return Math.Min(1, Math.Sqrt(integral / (m + n)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Before(SortedRows sorted, int first, int end, int split)
    {
        int count = 0;
        for (int place = first; place < end; place++)
        {
            count += (sorted[place] - split) >>> 31;
        }

        return count;
    }
}
