using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Views;

/// <summary>Which view found a change, and what that says of it.</summary>
/// <param name="Memory">
/// How alike neighbouring rows are in that view, in standard deviations. It is 0 for the views of a shift.
/// </param>
/// <param name="Column">The kept column that shifts most, if it would show the change by itself.</param>
internal readonly record struct Attribution(View View, ChangeKind Kind, double Memory, int? Column = null)
{
    // Evidence that chance does not give a view at a split that another chose.
    private const double BeyondChance = 6;

    // A clear lead of one view's evidence over another's, as a difference and as a ratio.
    private const double Lead = 3, Ratio = 1.5;

    // In fewer columns, drift can look like a change of spread.
    private const int LeastColumnsForSpread = 5;

    /// <summary>The paper's view shows much of the evidence, whichever view shows most.</summary>
    public bool IsPlain { get; init; }

    public bool IsShift => View is View.Plain or View.Damped;

    /// <summary>A shift in some columns, which the others may not share.</summary>
    public bool IsOfColumns => Column != null && (View == View.Column || Kind == ChangeKind.FewColumns);

    /// <summary>
    /// Whether the two were seen in the same thing: the paper's view, one column, or the rows' spread.
    /// </summary>
    public bool SharesSeriesWith(Attribution other) => other.View switch
    {
        _ when other.IsOfColumns => Column == other.Column,
        View.Plain => IsPlain,
        _ => Kind == other.Kind,
    };

    /// <param name="pairs">Null if gaps leave only the paper's view.</param>
    public static Attribution Of(
        Call call, in ViewCurves curves, in SummedRun summed, in PairViews? pairs, in KeptColumns columns, int split)
    {
        Attribution finder = AmongAll(call, curves, summed, pairs, columns, split);
        double own = curves.At(finder.View, split), plain = curves.At(View.Plain, split);
        bool isWideSpread = finder.Kind == ChangeKind.Spread && finder.View != View.Column && own > BeyondChance
            && summed.Sums.Columns >= LeastColumnsForSpread;
        bool isPlain = own < Ratio * plain + Lead && !(isWideSpread && MovesAgree(call, summed, columns, split));
        return finder with { IsPlain = isPlain };
    }

    private static bool MovesAgree(Call call, in SummedRun summed, in KeptColumns columns, int split)
    {
        var sides = SideDistances.Of(summed, split);
        double slack = ValueMoves.Slack * sides.Across;
        double logStep = PortableMath.Log((sides.After + slack) / (sides.Before + slack));
        return ValueMoves.Confirm(call, columns.Values, new Run(0, split), new Run(split, summed.Run.Rows), logStep);
    }

    private static Attribution AmongAll(
        Call call, in ViewCurves curves, in SummedRun summed, in PairViews? pairs, in KeptColumns columns, int split)
    {
        using ScratchScope scope = call.Scope();
        Attribution byPairs = pairs is PairViews views
            ? AmongPairViews(call, curves, summed, views, split)
            : new Attribution(View.Plain, ChangeKind.Distribution, 0);
        double column = curves.At(View.Column, split), others = curves.At(byPairs.View, split);
        bool isShift = byPairs.IsShift, areFew = columns.Total < ColumnsAtSplit.LeastMany;

        // Among few columns the paper's view and the strongest column see much the same.
        bool leads = column > others + (isShift && areFew ? Lead : 0);
        if (call.Failed || columns.Count == 0 || !(leads || isShift))
        {
            return byPairs;
        }

        // Rank sums hold about twice the energy that the paper's view sees in a shift, and none of one in shape.
        var at = ColumnsAtSplit.Of(call, columns, split, pairs?.DesignEffect ?? 1);
        ChangeKind kind = at.AreFew && column > (leads ? 0 : Lead) ? ChangeKind.FewColumns
            : leads && at.IsSpread ? ChangeKind.Spread
            : columns.AreAll && at.Shift > SideDistances.Of(summed, split).Energy ? ChangeKind.Level
            : ChangeKind.Distribution;
        int? shifted = at.IsSpread || column < (leads ? 0 : Lead) ? null : at.Leader;
        return leads
            ? new Attribution(View.Column, kind, at.Memory, shifted)
            : byPairs with { Kind = kind, Column = shifted };
    }

    private static Attribution AmongPairViews(
        Call call, in ViewCurves curves, in SummedRun summed, in PairViews pairs, int split)
    {
        var spreads = new RowScores(call, pairs.Spreads);
        Block<double> spreadEvidence = spreads.Evidence(call);
        if (call.Failed)
        {
            return default;
        }

        View shiftView = curves.At(View.Damped, split) > curves.At(View.Plain, split) ? View.Damped : View.Plain;
        double shift = curves.At(shiftView, split), aligned = curves.At(View.Aligned, split);
        double own = curves.At(View.Spread, split), whole = spreadEvidence[split];

        // A large shift shows in the other views too, as the rows on its shorter side lie far from the mean.
        // A large change of spread shows in the paper's view.
        bool leads = shift >= Math.Max(aligned, own);
        bool keepsSpread = SideDistances.Of(summed, split).KeepTheirSpread;
        if (keepsSpread ? leads || shift >= BeyondChance : leads && whole < BeyondChance)
        {
            return new Attribution(shiftView, ChangeKind.Distribution, 0);
        }

        // Columns that come to move together have less spread of their own, and as much in all.
        double ownStep = pairs.OwnSpreads.Step(split);
        bool isShared = own > whole && spreads.Step(split) * ownStep < ownStep * ownStep / 2;
        return new Attribution(
            aligned > own ? View.Aligned : View.Spread,
            isShared || aligned > whole + Lead / 2 ? ChangeKind.Dependence : ChangeKind.Spread,
            pairs.OwnSpreads.Memory(split));
    }
}
