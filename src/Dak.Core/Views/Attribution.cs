using Dak.Core.Inference;
using Dak.Core.Platform;

namespace Dak.Core.Views;

/// <summary>Which view found a change, and what that says of it.</summary>
/// <param name="Column">The kept column that shifts most, if it would show the change by itself.</param>
internal readonly record struct Attribution(View View, ChangeKind Kind, int? Column = null)
{
    // Evidence that chance does not give a view at a split that another chose.
    private const double BeyondChance = 6;

    // A clear lead of one view's evidence over another's.
    private const double Lead = 3;

    public bool IsShift => View is View.Plain or View.Damped;

    /// <param name="pairs">Null if gaps leave only the paper's view.</param>
    public static Attribution Of(
        Call call, in ViewCurves curves, in SummedRun summed, in PairViews? pairs, in KeptColumns columns, int split)
    {
        using ScratchScope scope = call.Scope();
        Attribution byPairs = pairs is PairViews views
            ? AmongPairViews(call, curves, summed, views, split)
            : new Attribution(View.Plain, ChangeKind.Distribution);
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
            ? new Attribution(View.Column, kind, shifted)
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
            return new Attribution(shiftView, ChangeKind.Distribution);
        }

        // Columns that come to move together have less spread of their own, and as much in all.
        double ownStep = pairs.OwnSpreads.Step(split);
        bool isShared = own > whole && spreads.Step(split) * ownStep < ownStep * ownStep / 2;
        return new Attribution(
            aligned > own ? View.Aligned : View.Spread,
            isShared || aligned > whole + Lead / 2 ? ChangeKind.Dependence : ChangeKind.Spread);
    }
}
