using Dak.Core.Data;
using Dak.Core.Monitoring;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.Views;

namespace Dak.Core.Adaptive;

/// <summary>When a row came: the rows so far, and its own time or NaN.</summary>
/// <param name="IsInSeconds">That time is of the calendar.</param>
internal readonly record struct Moment(long Time, double Stamp, bool IsInSeconds);

/// <summary>
/// The adaptive monitor. When the newest rows are surprising, and now and then anyway, it reviews them with detect. A
/// change that is new there is an event.
/// </summary>
internal struct Watch(Allocator memory, in MonitorSettings settings)
{
    /// <summary>The rows that the stream's first change needs before it, and those before any alarm.</summary>
    public const int LeastBefore = 12, WarmUp = LeastBefore + 2;

    // For its seasons it holds about so many values, in at most so many rows.
    private const int HeldValues = 1 << 16, MostHeld = 5120;

    // And for its long view, at most so many.
    private const int LongValues = 1 << 22;

    // The rows over which it remembers whether they were independent.
    private const double Memory = 400;

    // News with a p-value under this may be the edge of a season.
    private const double Clear = 0.005;

    public History History = new(memory, CapacityFor(settings), settings.Columns);
    public Surprise Surprise = new(memory, settings.Columns);
    public readonly Sensors Sensors = new(memory, settings.Columns, settings.Arl);
    public LearntSeasons Seasons;
    public Ledger Ledger;

    /// <summary>The rows that it has taken since its last review, and since it last sought seasons.</summary>
    public long Unreviewed, Unsurveyed;

    /// <summary>The most rows between reviews. It is short after a great surprise, which may yet prove right.</summary>
    public long Patience = CapacityFor(settings);

    /// <summary>The share of the recent rows whose reviews took them as independent.</summary>
    public double Independence = 1;

    private readonly MonitorSettings settings = settings;

    public readonly bool IsReady => History.Count >= WarmUp;

    /// <summary>A review costs in proportion to its values, and many columns show a change in few rows.</summary>
    public static int WindowFor(long columns) => columns <= 16 ? 192 : columns <= ColumnChoice.AllUpTo ? 96 : 64;

    public static double Threshold(double arl) => PortableMath.Log(arl);

    public static int CapacityFor(in MonitorSettings settings) => (int)Math.Max(
        Math.Clamp(LongValues / settings.Columns, settings.Window, LongView.Windows * settings.Window),
        settings.Periods.AreTold
            ? LearntSeasons.Cycles * settings.Periods.Longest
            : Math.Min(HeldValues / settings.Columns, MostHeld));

    /// <summary>Takes in the history's incoming row, and returns its statistic. A failure changes nothing.</summary>
    public double Advance(Call call, Moment now)
    {
        Block<double> row = History.Incoming;
        bool hasValue = !Cells.AreMissing(row.Span);
        Watch next = this;
        if (hasValue)
        {
            Progress progress = call.Unwatch();
            next.Judge(call, now);
            call.Watch(progress);
        }

        if (call.Failed)
        {
            return double.NaN;
        }

        // What follows works in place, and cannot fail.
        bool startsAfresh = next.Ledger.Known.Start == now.Time || next.Seasons.Cycle != Seasons.Cycle;
        this = next;
        if (startsAfresh)
        {
            Surprise.Restart();
        }

        if (Sensors.Take(row.Span) is Stoppage stoppage)
        {
            Ledger.Report(stoppage, now.Time, settings.Threshold);
        }

        History.MakeRoom();
        return Ledger.Event.End == now.Time ? Ledger.Event.Statistic
            : hasValue && IsReady ? settings.Threshold * Surprise.Size / (Surprise.Most + 1)
            : double.NaN;
    }

    /// <summary>Takes in the incoming row, and leaves its review for later.</summary>
    public void Recall(long time)
    {
        History.Add(time, stamp: double.NaN);
        Surprise.Take(History, cycle: 0);
        Sensors.Take(History[History.Count - 1]);
        History.MakeRoom();
        Unreviewed = Unsurveyed = History.Count;
    }

    private void Judge(Call call, Moment now)
    {
        bool wasOpen = History.Count > 0 && Ledger.IsOpenAt(History.Times[^1]), hadJumped = Surprise.HasJumped;
        History.Add(now.Time, now.Stamp);
        Unreviewed++;
        Unsurveyed++;
        bool isSurprised = Surprise.Take(History, Seasons.Cycle);
        int age = History.Count - History.Before(Ledger.Event.Location);
        bool isOpen = wasOpen && age - Unreviewed < Ledger.Settled;
        if (isOpen)
        {
            Ledger.Prolong(now.Time);
        }

        // Surprise takes time to learn, so a young stream is reviewed whenever it has grown by a fifth.
        double longest = Math.Min(Surprise.Rows / 6.0, Review.Reach * Review.RowsOf(this, settings));
        bool isDue = Unreviewed >= Math.Min(Patience, longest) || (isOpen && age >= Ledger.Settled);
        if (!IsReady || !(isSurprised || isDue))
        {
            return;
        }

        // A wild row would look like a step in the last two, so its review waits for the next.
        if (Surprise.HasJumped && !hadJumped)
        {
            Patience = Math.Min(Patience, Unreviewed + 1);
            return;
        }

        Patience = isSurprised && Surprise.IsGreat ? 2 : Math.Min(3 * Patience, History.Capacity);
        Reconsider(call, now);
    }

    private void Reconsider(Call call, Moment now)
    {
        using ScratchScope scope = call.Scope();
        Clock clock = History.Clock(call, now.IsInSeconds);
        if (Unsurveyed >= History.Count / 2)
        {
            Survey(call, clock);
        }

        var review = new Review(call, this, clock, settings);
        if (review.News is int first && review.Outcome.Found.Items[first].PValue < Clear && Unsurveyed > 0
            && Survey(call, clock))
        {
            review = new Review(call, this, clock, settings);
        }

        if (review.IsTested && review.News is int step
            && LongView.Drifts(call, History, review.LocationOf(step), settings))
        {
            Independence = 0;
            review = new Review(call, this, clock, settings);
        }

        if (call.Failed)
        {
            return;
        }

        double share = Math.Min(1, Unreviewed / Math.Min(History.Count, Memory));
        Independence += ((review.SeemsIndependent ? 1 : 0) - Independence) * share;
        Unreviewed = 0;

        // Until new noise has settled, it is judged by the old, and would seem to change again.
        if (review.News is int news && !(Ledger.IsOpenAt(now.Time) && Ledger.Account.IsOfNoise))
        {
            Ledger.Report(call, review, news, now.Time, settings.Threshold);
            Patience = History.Capacity;
        }
        else if (Ledger.IsOpenAt(now.Time))
        {
            Ledger.Revise(call, review, now.Time, settings.Threshold);
        }
    }

    // True if the seasons are not as they were.
    private bool Survey(Call call, in Clock clock)
    {
        LearntSeasons before = Seasons;
        Seasons = Seasons.Renewed(call, History, Sensors, clock, settings.Periods);
        Unsurveyed = 0;
        return !Seasons.Items.SequenceEqual(before.Items);
    }
}
