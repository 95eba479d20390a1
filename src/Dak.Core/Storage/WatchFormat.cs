using Dak.Core.Adaptive;
using Dak.Core.Platform;

namespace Dak.Core.Storage;

/// <summary>What an adaptive monitor has learnt, which its window's values do not tell.</summary>
internal static class WatchFormat
{
    // The counts, the rate, the episode and its description; and then a fit.
    private const int LeadingWords = 2 + 3 + 8 + 3 + Description.MostColumns;
    private const int FitWords = 5 + LearntNoise.Components + 2 * Reaches.Count;

    public static long Words(long window) =>
        LeadingWords + NoiseHistory.Capacity * FitWords
        + TrackRecord.WaitingScores + 3 * TrackRecord.RecordCount + RecentRatios.Scales * RecentRatios.Length + window;

    public static void Write(ref Payload payload, in Watch watch)
    {
        Episode episode = watch.Episode;
        payload.Write([watch.Taken, watch.RegimeStart]);
        payload.Write([watch.Rate.Seen, watch.Rate.Expected]);
        payload.Write(watch.Rate.Quiet);
        payload.Write([episode.First, episode.Last, episode.Baseline, episode.Split, episode.Location]);
        payload.Write(episode.Peak);
        payload.Write([(long)episode.Finder, episode.IsIndependent ? 1 : 0, (long)watch.Description.Kind]);
        payload.Write(watch.Description.Size);
        payload.Write(watch.Description.Count);
        payload.Write(watch.Description.Columns);
        foreach (ref readonly LearntNoise fit in watch.History.Fits.Span)
        {
            payload.Write([fit.Taken, fit.Rows]);
            payload.Write([fit.Variance, fit.Jitter, fit.MoveWithGaps]);
            payload.Write(fit.Mixture);
            payload.Write(fit.Variances);
            payload.Write(fit.Thirds);
        }

        payload.Write(watch.Record.Waiting.Span);
        foreach (TrackRecord.Record record in watch.Record.Records.Span)
        {
            payload.Write([record.Count, record.Mean, record.Upper]);
        }

        payload.Write(watch.Ratios.Logs.Span);
        payload.Write(watch.Times.Span);
    }

    /// <summary>The rows that it has taken, from which its length follows. The cursor is a copy.</summary>
    public static long PeekTaken(Payload payload) => payload.ReadInteger();

    /// <summary>Into a new one. False unless Dak could have written it.</summary>
    public static bool Read(ref Payload payload, ref Watch watch, long time, long columns)
    {
        watch.Taken = payload.ReadInteger();
        watch.RegimeStart = payload.ReadInteger();
        watch.Rate = new AlarmRate(
            Seen: payload.ReadReal(), Expected: payload.ReadReal(), Quiet: payload.ReadInteger());
        watch.Episode = new Episode(
            First: payload.ReadInteger(),
            Last: payload.ReadInteger(),
            Baseline: payload.ReadInteger(),
            Split: payload.ReadInteger(),
            Location: payload.ReadInteger(),
            Peak: payload.ReadReal(),
            Finder: (Sense)payload.ReadInteger(),
            IsIndependent: payload.ReadInteger() != 0);
        watch.Description.Kind = (ChangeKind)payload.ReadInteger();
        watch.Description.Size = payload.ReadReal();
        watch.Description.Count = payload.ReadInteger();
        payload.Read(watch.Description.Columns);

        bool possible = HasPossibleCounts(watch, time) && IsPossible(watch.Description, columns);
        foreach (ref LearntNoise fit in watch.History.Fits.Span)
        {
            fit = ReadFit(ref payload);
            possible &= IsPossible(fit, watch.Taken, watch.Times.Length);
        }

        payload.Read(watch.Record.Waiting.Span);
        foreach (ref TrackRecord.Record record in watch.Record.Records.Span)
        {
            record = new TrackRecord.Record(payload.ReadReal(), payload.ReadReal(), payload.ReadReal());
            possible &= AreSizes([record.Count, Math.Abs(record.Mean), record.Upper]);
        }

        payload.Read(watch.Ratios.Logs.Span);
        payload.Read(watch.Times.Span);
        ReadOnlySpan<long> times = watch.Times.Span;
        return possible && times[0] >= 0 && AreInOrder(times) && times[^1] <= time;
    }

    private static LearntNoise ReadFit(ref Payload payload)
    {
        var fit = new LearntNoise
        {
            Taken = payload.ReadInteger(),
            Rows = payload.ReadInteger(),
            Variance = payload.ReadReal(),
            Jitter = payload.ReadReal(),
            MoveWithGaps = payload.ReadReal(),
        };
        payload.Read(fit.Mixture);
        payload.Read(fit.Variances);
        payload.Read(fit.Thirds);
        return fit;
    }

    private static bool HasPossibleCounts(in Watch watch, long time)
    {
        Episode episode = watch.Episode;
        bool hasRows = episode.First == 0 || episode.Split < episode.First;
        return AreInOrder([0, watch.RegimeStart, watch.Taken, time]) && AreInOrder([0, watch.Rate.Quiet, time])
            && AreInOrder([0, episode.Baseline, episode.Split, episode.First, episode.Last, watch.Taken]) && hasRows
            && AreInOrder([0, episode.Location, time]) && episode.Finder is >= Sense.Plain and <= Sense.Column
            && AreSizes([watch.Rate.Seen, watch.Rate.Expected, episode.Peak]);
    }

    private static bool IsPossible(in Description description, long columns)
    {
        bool possible = description is
        {
            Kind: >= ChangeKind.Distribution and <= ChangeKind.FewColumns,
            Count: >= 0 and <= Description.MostColumns,
        };
        foreach (long column in description.Columns)
        {
            possible &= column >= 0 && column < columns;
        }

        return possible;
    }

    private static bool IsPossible(in LearntNoise fit, long taken, long window) =>
        AreInOrder([0, fit.Rows, fit.Taken, taken]) && fit.Rows <= window
        && AreSizes([fit.Variance, fit.Jitter, fit.MoveWithGaps]) && AreSizes(fit.Mixture)
        && AreSizes(fit.Variances) && AreSizes(fit.Thirds);

    private static bool AreInOrder(ReadOnlySpan<long> counts)
    {
        bool inOrder = true;
        for (int k = 1; k < counts.Length; k++)
        {
            inOrder &= counts[k - 1] <= counts[k];
        }

        return inOrder;
    }

    private static bool AreSizes(ReadOnlySpan<double> values)
    {
        bool areSizes = true;
        foreach (double value in values)
        {
            areSizes &= value is >= 0 and <= double.MaxValue;
        }

        return areSizes;
    }
}
