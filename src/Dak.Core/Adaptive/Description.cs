using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Inference;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.Adaptive;

/// <summary>What changed, how much and in which columns, in the terms of <c>detect</c>.</summary>
internal struct Description
{
    public const int MostColumns = Carriers.Most;

    // The most columns that are ranked to find the carriers, or correlated.
    private const int Candidates = 256;

    public ChangeKind Kind;
    public double Size;
    public long Count;
    public Named Columns;

    /// <summary>Of a change so many rows before the end of a stretch.</summary>
    /// <param name="finder">The view that saw it most clearly.</param>
    public static Description Of(Call call, in Stretch stretch, int reach, Sense finder, bool independent)
    {
        using ScratchScope scope = call.Scope();
        int split = stretch.Rows - reach;
        ValueRows values = stretch.Values;
        var steps = new LoneSteps(call, values, 0, values.Columns, [reach], Candidates);
        var culprits = new Culprits(call, values, steps, reach);
        int few = culprits.CountIfFew(foundByColumn: finder == Sense.Column);
        ChangeKind kind = few > 0 ? ChangeKind.FewColumns
            : finder == Sense.Column ? (culprits.AreOfSpread ? ChangeKind.Spread : ChangeKind.Level)
            : independent ? AmongPairViews(call, stretch, split)
            : finder == Sense.Spread ? ChangeKind.Spread
            : finder == Sense.Aligned ? ChangeKind.Dependence
            : ChangeKind.Distribution;
        if (kind == ChangeKind.Dependence)
        {
            return From(Carriers.OfDependence(call, values.Spaced(call, Candidates), split));
        }

        // Ranks name the carriers best, unless a few columns stand out or drift would mislead them.
        Suspects ofKind = (kind == ChangeKind.Spread ? steps.Spreads : steps.Levels)[0];
        bool byRanks = few == 0 && (independent || kind == ChangeKind.Spread || culprits.Leading.IsEmpty);
        ReadOnlySpan<Suspect> chosen =
            byRanks ? ofKind.Leading.Items : few > 0 ? culprits.Leading[..few] : culprits.Leading;
        Block<long> places = call.Scratch.Take<long>(chosen.Length);
        for (int k = 0; k < chosen.Length; k++)
        {
            places[k] = chosen[k].Column;
        }

        Carriers carriers = chosen.IsEmpty
            ? Carriers.None(kind)
            : Carriers.Of(call, new Surroundings(values.Pick(call, places.Span), split), kind, dependent: !independent);
        foreach (ref long column in carriers.Columns.Span)
        {
            column = places[column];
        }

        return From(byRanks ? carriers : carriers with { Columns = places });
    }

    private static Description From(in Carriers carriers)
    {
        var description = new Description { Kind = carriers.Kind, Size = carriers.Size };
        description.Count = carriers.Columns.Length;
        carriers.Columns.Span.CopyTo(description.Columns);
        return description;
    }

    private static ChangeKind AmongPairViews(Call call, in Stretch stretch, int split)
    {
        using ScratchScope scope = call.Scope();
        var summed = new SummedRun(stretch.Sums, new Run(stretch.Sums.Rows - stretch.Rows, stretch.Sums.Rows));
        var pairs = new PairViews(call, summed);
        ViewCurves curves = default;
        pairs.AddEvidence(call, ref curves);
        return Attribution.Of(call, curves, summed, pairs, columns: default, split).Kind;
    }

    [InlineArray(MostColumns)]
    public struct Named
    {
        private long first;
    }
}
