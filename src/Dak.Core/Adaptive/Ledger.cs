using Dak.Core.Monitoring;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>The adaptive monitor's latest event. It tells which changes and stoppages are new events.</summary>
internal struct Ledger
{
    /// <summary>An event stays in alarm until a review has described it with so many rows after its change.</summary>
    public const int Settled = 12;

    // A sensor's stop lies within so many rows of a review's account of it, and the tail of a move within twice that.
    private const int Near = 8;

    public AlarmEvent Event;
    public Account Account;

    /// <summary>The latest change that needs no reporting. It is the event's own, unless that has gone on.</summary>
    public AlarmEvent Known;

    /// <summary>It was in alarm at that time, for a change that a review may yet place better.</summary>
    public readonly bool IsOpenAt(long time) => Event == Known && Event.End == time && !Account.IsStoppage;

    public void Prolong(long time) => Event = Known = Known with { End = time };

    /// <summary>A change that is news. The tail of a move is part of its event, and rounding is none.</summary>
    public void Report(Call call, in Review review, int change, long time, double threshold)
    {
        var found = new AlarmEvent(time, time, time, review.LocationOf(change), threshold + review.Excess(change));
        var account = Account.Of(call, review, change);
        bool goesOn =
            Event.End >= Known.Start && found.Location - Known.Location <= 2 * Near && Account.GoesOnAs(account);
        Known = found;
        if (!review.IsRounding(call, account))
        {
            Event = goesOn ? Event with { End = time } : found;
            Account = goesOn ? Account : account;
        }
    }

    /// <summary>What a later review makes of the event's change, unless it puts that after the first alarm.</summary>
    public void Revise(Call call, in Review review, long time, double threshold)
    {
        if (review.Match(Event) is int same && review.LocationOf(same) < Event.Start)
        {
            double statistic = threshold + review.Excess(same);
            Event = statistic > Event.Statistic ? Event with { Peak = time, Statistic = statistic } : Event;
            Event = Known = Event with { Location = review.LocationOf(same) };
            Account = Account.Of(call, review, same);
        }
    }

    /// <summary>A review may have seen it first, as a step or as a fall in spread. Then it is the same event.</summary>
    public void Report(in Stoppage stoppage, long time, double threshold)
    {
        long location = time - stoppage.Rows;
        bool isNear = Event.Start > 0 && Event.Location >= location - Near;
        if (isNear && Account.Kind == stoppage.Account.Kind && Event.Location <= location + Near)
        {
            Event = Event with { End = time };
            Account.AddStopped(stoppage.Account);
        }
        else
        {
            bool isSame = isNear && !Account.IsStoppage && Account.Count > 0
                && (stoppage.Account.Count == 0 || stoppage.Account.MoveOf(Account.Named[0].Column) != null);
            Event = isSame
                ? Event with { End = time, Location = Math.Min(location, Event.Start - 1) }
                : new AlarmEvent(time, time, time, location, threshold + 1);
            Account = stoppage.Account;
        }

        // Later reviews will see it too, a few rows either way.
        long seen = Math.Min(location + Near / 2, time);
        Known = Known.Start < seen ? new AlarmEvent(seen, seen, seen, location, Statistic: 0) : Known;
    }
}
