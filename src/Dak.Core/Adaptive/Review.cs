using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Effects;
using Dak.Core.Kernels;
using Dak.Core.Monitoring;
using Dak.Core.NullLaws;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.Scan;
using Dak.Core.Search;
using Dak.Core.Views;

namespace Dak.Core.Adaptive;

/// <summary>What detect finds in the stream's newest rows. In scratch memory.</summary>
/// <remarks>The level and the penalties were chosen on simulations, to hold the run length in the study.</remarks>
internal readonly struct Review
{
    /// <summary>The newest share of the window, in which a change is news. No two reviews are further apart.</summary>
    public const double Reach = 0.75;

    // The level is this over the run length. It grows with the log of the number of independent columns, up to many,
    // as their signals seldom call by chance. A shared factor does call, so they count by their share of all.
    private const double Level = 28, LevelOfColumns = 6.5, ManyColumns = 200;

    // Any more, and the changes that it lets in would take the place of the noise.
    private const double HighestLevel = 0.3;

    // A place within so many rows of the end is new at every review, and pays the log of how much nearer it is. A
    // change that has passed earlier reviews pays for each window of its age. A stream that has drifted pays too.
    private const double NearTheEnd = 6, OfAge = 5, OfDrift = 0.35;

    // The exact test takes a faint drift for steps. So it runs only if this share of the past has seemed independent.
    private const double Mostly = 0.7;

    // Of very many columns, those that are looked at one by one are chosen on so many of the newest rows.
    private const int ChoosingRows = 24;

    // Fewer rows would not show a step.
    private const int LeastRows = 16;

    // Two reviews can place one change so many rows apart.
    private const int Slack = 2;

    public readonly MatrixView Rows;
    public readonly KeptColumns Columns;
    public readonly Inquiry Inquiry;
    public readonly Outcome Outcome;

    /// <summary>The exact test could have had the last word.</summary>
    public readonly bool IsTested;

    /// <summary>The strongest change that has come since the last one known.</summary>
    public readonly int? News;

    private readonly History history;
    private readonly double window, independence, alpha;

    public Review(Call call, in Watch watch, in Clock clock, in MonitorSettings settings)
    {
        history = watch.History;
        window = settings.Window;
        independence = watch.Independence;
        int rows = RowsOf(watch, settings);
        Rows = watch.Sensors.WithoutHeld(call, history.Newest(rows));
        Block<double> times = call.Scratch.Copy<double>(call.Failed ? [] : clock.Times.Span[^rows..]);
        Vectors.Shift(times.Span, call.Failed ? 0 : -times[0]);
        double level = LevelFor(settings.Columns);
        Inquiry = new Inquiry(
            Serial.Auto, Math.Min(level / settings.Arl * Math.Min(rows / window, 1), HighestLevel),
            Located.UsualCoverage, times, watch.Seasons.Choice(call), Known: default, Count: null, MinSize: 2);

        Block<long> chosen = ColumnChoice.Of(call, history.Newest(Math.Min(rows, ChoosingRows)), settings.Columns);
        var rules = new RankRules(settings.Ties, NanPolicy.Omit, Threads: 1);
        if (call.Failed)
        {
            return;
        }

        var table = new Table(call, new Source(Rows), MatrixCopy.Columns(call, Rows, chosen.Span), rules, leastRows: 2);
        Columns = table.Columns;
        foreach (ref long place in call.Failed ? [] : Columns.Places.Span)
        {
            place = chosen[place];
        }

        IsTested = independence > Mostly && watch.Seasons.Count == 0;
        Outcome = IsTested
            ? Detector.Find(call, Inquiry, table, new Draws(999, settings.Seed, Threads: 1))
            : Detector.FindByModel(call, Inquiry, table);
        if (settings.Columns > ColumnChoice.AllUpTo)
        {
            Findings found = JumpCounts.Find(call, history, rows, Inquiry.Alpha);
            found.Merge(call, Outcome.Found);
            Outcome = Outcome with { Found = found };
        }

        double freedom = Outcome.Tally.PooledLevels?.Subject.Series.Freedom ?? settings.Columns;
        alpha = Inquiry.Alpha * Math.Min(1, LevelFor(Math.Max(1, freedom * freedom / settings.Columns)) / level);
        News = call.Failed ? null : StrongestAfter(watch.Ledger.Known);
    }

    /// <summary>Heavy tails can make some column seem to drift, so the table's first series may say so too.</summary>
    public bool SeemsIndependent => Outcome.Serial == Serial.Independent || Outcome.Tally.First is { IsWhite: true };

    private int First => history.Count - (int)Rows.Rows;

    /// <summary>How many rows it takes in. Those from before the noise changed would misjudge the rest.</summary>
    public static int RowsOf(in Watch watch, in MonitorSettings settings)
    {
        int age = watch.History.Count - watch.History.Before(watch.Ledger.Event.Location);
        bool isNewNoise = watch.Ledger.Account.IsOfNoise && !watch.Ledger.IsOpenAt(watch.History.Times[^1]);
        double rows = isNewNoise ? Math.Min(Math.Max(age, LeastRows), settings.Window) : settings.Window;
        return (int)Math.Min(watch.History.Count, Math.Max(rows, LearntSeasons.Cycles * watch.Seasons.Longest));
    }

    /// <summary>Among the rows of the stream.</summary>
    public long LocationOf(int change) => history.Times[First + Outcome.Found.Items[change].Location] - 1;

    /// <summary>By how much -log p passes what the run length asks for.</summary>
    public double Excess(int change)
    {
        Finding found = Outcome.Found.Items[change];
        double age = Rows.Rows - found.Location;
        double penalty =
            Math.Max(0, PortableMath.Log(NearTheEnd / age)) + OfAge * age / window + OfDrift * (1 - independence);
        return PortableMath.Log(alpha / found.PValue) - penalty;
    }

    /// <summary>The change that an event stands for: the nearest, if it could lie before the first alarm.</summary>
    public int? Match(in AlarmEvent known)
    {
        int location = history.Before(known.Location) - First, alarm = history.Before(known.Start) - First;
        if (known.Start == 0 || Outcome.Found.Count == 0 || location < 0)
        {
            return null;
        }

        int nearest = Outcome.Found.Nearest(location);
        Finding found = Outcome.Found.Items[nearest];
        bool couldBe = found.Place.Low < alarm && location <= found.Place.High + found.Duration + Slack;
        return couldBe && location - found.Location < window / 4 ? nearest : null;
    }

    /// <summary>
    /// A slow column that is rounded moves a grain at a time, which only its whole history shows. A season would have
    /// taken such moves out, and many columns do not make them at once.
    /// </summary>
    public bool IsRounding(Call call, in Account account)
    {
        using ScratchScope scope = call.Scope();
        Span<double> column = call.Scratch.Take<double>(history.Count).Span;
        bool isRounding = account.Count is > 0 and < Carriers.Most && !account.IsOfNoise && Outcome.Periods.Length == 0;
        foreach (Move move in isRounding && !call.Failed ? account.Named : [])
        {
            history.Newest(history.Count).CopyColumn(move.Column, column);
            Units units = Readings.Standardize(call, column);
            double grains = Math.Abs(move.Effect.Difference) / units.Size(units.Grain);
            isRounding &= units.IsHeld && grains < Readings.OneGrain;
        }

        return isRounding;
    }

    private int? StrongestAfter(in AlarmEvent last)
    {
        int? known = Match(last), news = null;
        double earliest = Math.Max(Rows.Rows - Reach * window, Watch.LeastBefore - First);
        for (int change = 0; change < Outcome.Found.Count; change++)
        {
            // Unless the event's change is here too, one that came before its alarm is that change, moved.
            bool isNew = Outcome.Found.Items[change].Location >= earliest && LocationOf(change) > last.Location + Slack
                && (known == null ? LocationOf(change) >= last.Start - 1 : change > known);
            news = isNew && Excess(change) > (news is int best ? Excess(best) : 0) ? change : news;
        }

        return news;
    }

    private static double LevelFor(double columns) =>
        Level + LevelOfColumns * PortableMath.Log(Math.Min(columns, ManyColumns));
}
