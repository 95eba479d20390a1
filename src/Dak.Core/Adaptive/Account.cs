using System.Diagnostics.CodeAnalysis;
using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Effects;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>What an event was: its kind, and the columns that moved most.</summary>
internal struct Account
{
    // A column has plainly moved at this share of the review's level, over all the columns.
    private const double Sure = 0.05;

    public ChangeKind Kind;
    public double Size;
    public long Count;
    public Moves All;

    [UnscopedRef]
    public readonly ReadOnlySpan<Move> Named => All[..(int)Count];

    /// <summary>A sensor has stopped.</summary>
    public readonly bool IsStoppage => Kind is ChangeKind.Frozen or ChangeKind.Missing;

    /// <summary>The noise itself has changed.</summary>
    public readonly bool IsOfNoise => Kind is ChangeKind.Spread or ChangeKind.Dependence;

    /// <summary>Of one of the changes that a review found, as detect would describe it.</summary>
    public static Account Of(Call call, in Review review, int change)
    {
        using ScratchScope scope = call.Scope();
        Findings found = review.Outcome.Found;
        Block<long> locations = found.Locations(call);
        Block<GivenChange> changes = call.Scratch.Take<GivenChange>(found.Count);
        Span<ColumnEffect> effects = call.Scratch.Take<ColumnEffect>(found.Count).Span;
        Span<SegmentFit> fits = call.Scratch.Take<SegmentFit>(found.Count + 1).Span;
        Span<double> fitted = call.Scratch.Take<double>(review.Rows.Rows).Span;
        for (int k = 0; k < changes.Length && !call.Failed; k++)
        {
            Finding finding = found.Items[k];
            int room = Run.Between(locations.Span, k + 1, fitted.Length).Rows;
            changes[k] = new GivenChange(finding.Location, Math.Min(finding.Duration, room), finding.Kind);
        }

        if (call.Failed)
        {
            return default;
        }

        Serial serial = review.Outcome.Serial;
        var carriers =
            Carriers.Of(call, review.Rows, review.Columns, locations.Span, change, changes[change].Kind, serial);
        var account = new Account { Kind = carriers.Kind, Size = carriers.Size };
        Inquiry inquiry = review.Inquiry;
        bool areIndependent = serial == Serial.Independent;
        var design = new Design(changes, inquiry.Times, review.Outcome.Periods, areIndependent, inquiry.Coverage);
        var named = new Buffer<long>(call.Scratch, Carriers.Most);
        foreach (long column in call.Failed ? [] : carriers.Columns.Span)
        {
            // A few rows let chance put some of many columns beside one that has plainly moved.
            ColumnEffects.Estimate(call, review.Rows.SliceColumns(column, 1), design, effects, fits, fitted);
            double bar = Sure * inquiry.Alpha / review.Rows.Columns;
            if (named.Count == 0 || effects[change].PValue <= bar || !(account.All[0].Effect.PValue <= bar))
            {
                account.All[(int)account.Count++] = new Move(column, effects[change], fits[change], fits[change + 1]);
                named.Add(column);
            }
        }

        if (named.Count < carriers.Columns.Length && !call.Failed && account.Kind != ChangeKind.Dependence)
        {
            MatrixView own = MatrixCopy.Columns(call, review.Rows, named.Span);
            account.Size = Carriers.Of(call, own, kept: default, locations.Span, change, account.Kind, serial).Size;
        }

        return account;
    }

    /// <param name="column">Null for the whole row.</param>
    public void AddStopped(ChangeKind kind, long? column, double lastValue)
    {
        Kind = kind;
        Size = double.NaN;
        if (column is long own && Count < Carriers.Most)
        {
            ColumnEffect effect = ColumnEffect.Unknown with { Before = lastValue, Tested = kind };
            All[(int)Count++] = new Move(own, effect, SegmentFit.Unknown, SegmentFit.Unknown);
        }
    }

    public void AddStopped(in Account more)
    {
        foreach (Move move in more.Named)
        {
            AddStopped(more.Kind, move.Column, move.Effect.Before);
        }
    }

    /// <summary>A later change moves its first column the same way, by less than half as much.</summary>
    public readonly bool GoesOnAs(in Account later) =>
        later.Count > 0 && later.Named[0].Effect.Difference / MoveOf(later.Named[0].Column)?.Effect.Difference
            is > 0 and < 0.5;

    /// <summary>Null unless the column is named.</summary>
    public readonly Move? MoveOf(long column)
    {
        foreach (Move move in Named)
        {
            if (move.Column == column)
            {
                return move;
            }
        }

        return null;
    }

    [InlineArray(Carriers.Most)]
    public struct Moves
    {
        private Move first;
    }
}
