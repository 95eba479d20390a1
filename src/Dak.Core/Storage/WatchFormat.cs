using Dak.Core.Adaptive;
using Dak.Core.Detection;
using Dak.Core.Effects;
using Dak.Core.Platform;
using Dak.Core.Seasons;
using Dak.Core.Streams;

namespace Dak.Core.Storage;

/// <summary>An adaptive monitor's rows, and what it has learnt that they do not tell. Its size never changes.</summary>
internal static class WatchFormat
{
    public static void Write(ref Payload payload, in Watch watch)
    {
        payload.Write([watch.History.Count, watch.Unreviewed, watch.Unsurveyed, watch.Seasons.Count]);
        payload.Write(watch.Patience);
        payload.Write(watch.Independence);
        MonitorFormat.Write(ref payload, watch.Ledger.Known);
        Write(ref payload, watch.Ledger.Account);
        foreach (Season season in watch.Seasons.All)
        {
            payload.Write(season.Period);
            payload.Write(season.Harmonics);
        }

        Surprise surprise = watch.Surprise;
        payload.Write([surprise.Rows, surprise.Predictions.LevelRows, surprise.Predictions.ErrorRows]);
        payload.Write([surprise.Strongest, surprise.Busyness, surprise.Jump]);
        payload.Write(MemoryMarshal.Cast<Surprise.Record, double>(surprise.Past));
        payload.Write(surprise.Predictions.States.Values.Span);
        payload.Write(surprise.Scores.States.Values.Span);
        foreach (Sensors.Sensor sensor in watch.Sensors.Each.Span)
        {
            payload.Write(sensor.Last);
            payload.Write(MemoryMarshal.Cast<Sensors.Spells, long>([sensor.Repeats, sensor.Gaps]));
        }

        History history = watch.History;
        for (int row = 0; row < history.Capacity; row++)
        {
            bool hasCome = row < history.Count;
            payload.Write(hasCome ? history.Times[row] : 0);
            payload.Write(hasCome ? history.Stamps[row] : double.NaN);
            payload.Write(hasCome ? history.Row(row) : default, history.Incoming.Length);
        }
    }

    /// <summary>False unless Dak could have written it.</summary>
    public static bool Read(Call call, ref Payload payload, ref MonitorState monitor)
    {
        long columns = monitor.Settings.Columns, capacity = Watch.CapacityFor(monitor.Settings);
        if (payload.Remaining < capacity * columns)
        {
            return false;
        }

        monitor.Open(call, columns);
        ref Watch watch = ref monitor.Watch;
        long count = payload.ReadInteger();
        watch.Unreviewed = payload.ReadInteger();
        watch.Unsurveyed = payload.ReadInteger();
        watch.Seasons.Count = payload.ReadInteger();
        watch.Patience = payload.ReadInteger();
        watch.Independence = payload.ReadReal();
        watch.Ledger.Event = monitor.Event;
        watch.Ledger.Known = MonitorFormat.ReadEvent(ref payload);
        bool isPossible = Read(ref payload, ref watch.Ledger.Account, columns)
            && MonitorFormat.IsPossible(watch.Ledger.Known, monitor.Time)
            && watch.Seasons.Count is >= 0 and <= Limits.Periods && count >= 0 && count <= capacity;
        for (int k = 0; k < Limits.Periods; k++)
        {
            double period = payload.ReadReal();
            long harmonics = payload.ReadInteger();
            watch.Seasons.All[k] = new Season(period, (int)harmonics);
            isPossible &= k >= watch.Seasons.Count || (period >= 1 && period <= 1e12 && harmonics is >= 0 and <= 8);
        }

        watch.Surprise.Rows = payload.ReadInteger();
        watch.Surprise.Predictions.LevelRows = payload.ReadInteger();
        watch.Surprise.Predictions.ErrorRows = payload.ReadInteger();
        watch.Surprise.Strongest = payload.ReadReal();
        watch.Surprise.Busyness = payload.ReadReal();
        watch.Surprise.Jump = payload.ReadReal();
        payload.Read(MemoryMarshal.Cast<Surprise.Record, double>((Span<Surprise.Record>)watch.Surprise.Past));
        payload.Read(watch.Surprise.Predictions.States.Values.Span);
        payload.Read(watch.Surprise.Scores.States.Values.Span);
        foreach (ref Sensors.Sensor sensor in watch.Sensors.Each.Span)
        {
            sensor.Last = payload.ReadReal();
            payload.Read(MemoryMarshal.Cast<Sensors.Spells, long>(new Span<Sensors.Spells>(ref sensor.Repeats)));
            payload.Read(MemoryMarshal.Cast<Sensors.Spells, long>(new Span<Sensors.Spells>(ref sensor.Gaps)));
            isPossible &= sensor.Repeats.IsWithin(monitor.Time) && sensor.Gaps.IsWithin(monitor.Time);
        }

        for (long row = 0, last = 0; row < capacity && isPossible && !call.Failed; row++)
        {
            long time = payload.ReadInteger();
            double stamp = payload.ReadReal();
            payload.Read(watch.History.Incoming.Span);
            if (row < count)
            {
                isPossible = last < time && time <= monitor.Time;
                watch.History.Add(last = time, stamp);
            }
        }

        return isPossible;
    }

    private static void Write(ref Payload payload, in Account account)
    {
        payload.Write([(long)account.Kind, account.Count]);
        payload.Write(account.Size);
        foreach ((long column, ColumnEffect effect, SegmentFit before, SegmentFit after) in account.All)
        {
            payload.Write([column, (long)effect.Tested]);
            payload.Write([effect.Before, effect.Difference, effect.Margin, effect.Percent, effect.PValue]);
            payload.Write([before.Level, before.Slope, before.Spread, after.Level, after.Slope, after.Spread]);
        }
    }

    private static bool Read(ref Payload payload, ref Account account, long columns)
    {
        account.Kind = (ChangeKind)payload.ReadInteger();
        account.Count = payload.ReadInteger();
        account.Size = payload.ReadReal();
        Span<double> v = stackalloc double[11];
        foreach (ref Move move in account.All)
        {
            long column = payload.ReadInteger();
            var tested = (ChangeKind)payload.ReadInteger();
            payload.Read(v);
            move = new Move(
                column, new ColumnEffect(v[0], v[1], v[2], v[3], tested, PValue: v[4], Strength: 0),
                new SegmentFit(v[5], v[6], v[7]), new SegmentFit(v[8], v[9], v[10]));
        }

        return IsPossible(account, columns);
    }

    public static bool IsPossible(in Account account, long columns)
    {
        bool isPossible = account is
        {
            Kind: >= ChangeKind.Distribution and <= ChangeKind.Missing,
            Count: >= 0 and <= Carriers.Most,
        };
        foreach (Move move in account.All)
        {
            isPossible &= move.Column >= 0 && move.Column < columns;
        }

        return isPossible;
    }
}
