using Dak.Core.Monitoring;
using Dak.Core.Platform;
using Dak.Core.Streams;

namespace Dak.Core.Storage;

/// <summary>
/// A saved monitor is its settings and heading, its time, its latest event and its rows, with NaN for those that have
/// not come yet. A window's ranks are not saved: they follow from the values.
/// </summary>
internal readonly struct MonitorFormat : IFormat<MonitorState>
{
    public static Block<byte> Write(Call call, in MonitorState state)
    {
        bool hasTimes = state.Arrivals.AtLast > 0;
        var counter = Payload.Counter(
            hasTimes ? Envelope.ThirdVersion : SettingsFormat.VersionFor(state.Settings, state.Heading));
        Write(ref counter, state);
        Payload payload = Envelope.Begin(call, counter.Version, MonitorState.Kind, counter.Counted);
        Write(ref payload, state);
        return Envelope.Seal(call, payload);
    }

    public static MonitorState Read(Call call, Block<byte> bytes)
    {
        Payload payload = Envelope.Open(call, bytes, MonitorState.Kind);
        var monitor = new MonitorState(SettingsFormat.Read(call, ref payload));
        Heading heading = HeadingFormat.Read(call, ref payload, monitor.Settings.Columns);
        monitor.Time = payload.ReadInteger();
        monitor.Event = ReadEvent(ref payload);
        if (payload.Version >= Envelope.ThirdVersion)
        {
            ReadArrivals(ref payload, ref monitor.Arrivals);
        }

        if (call.Failed || !HasPossibleTimes(monitor) || (monitor.Time > 0 && !ReadRows(call, ref payload, ref monitor))
            || payload.Remaining != 0)
        {
            Envelope.RefuseContradiction(call);
        }

        heading.Replace(call, ref monitor.Header, ref monitor.Heading);
        if (call.Failed)
        {
            monitor.Forget();
        }

        return monitor;
    }

    public static void Write(ref Payload payload, in AlarmEvent last)
    {
        payload.Write([last.Start, last.End, last.Peak, last.Location]);
        payload.Write(last.Statistic);
    }

    public static AlarmEvent ReadEvent(ref Payload payload) => new(
        Start: payload.ReadInteger(),
        End: payload.ReadInteger(),
        Peak: payload.ReadInteger(),
        Location: payload.ReadInteger(),
        Statistic: payload.ReadReal());

    public static bool IsPossible(in AlarmEvent last, long time) =>
        0 <= last.Start && last.Start <= last.Peak && last.Peak <= last.End && last.End <= time
        && 0 <= last.Location && last.Location <= last.End;

    private static void Write(ref Payload payload, in MonitorState state)
    {
        SettingsFormat.Write(ref payload, state.Settings, state.Heading);
        payload.Write(state.Time);
        Write(ref payload, state.Event);
        if (payload.Version >= Envelope.ThirdVersion)
        {
            payload.Write([state.Arrivals.Last, state.Arrivals.Unit]);
            payload.Write([state.Arrivals.Skipped, state.Arrivals.AtLast]);
            payload.Write(state.Arrivals.Prints);
        }

        if (state.Time > 0 && state.Settings.IsAdaptive)
        {
            WatchFormat.Write(ref payload, state.Watch);
            return;
        }

        for (int i = 0; i < state.Settings.Window && state.Time > 0; i++)
        {
            bool hasCome = i >= state.Settings.Window - state.Time;
            payload.Write(hasCome ? state.Window.Rows.Values(i) : default, state.Settings.Columns);
        }
    }

    private static void ReadArrivals(ref Payload payload, ref Arrivals arrivals)
    {
        arrivals.Last = payload.ReadReal();
        arrivals.Unit = payload.ReadReal();
        arrivals.Skipped = payload.ReadInteger();
        arrivals.AtLast = payload.ReadInteger();
        payload.Read(arrivals.Prints);
    }

    private static bool HasPossibleTimes(in MonitorState monitor)
    {
        Arrivals seen = monitor.Arrivals;
        return monitor.Time is >= 0 and < 1L << 62 && (monitor.Time == 0 || monitor.Settings.Columns > 0)
            && IsPossible(monitor.Event, monitor.Time)
            && seen is { Skipped: >= 0, AtLast: >= 0, Unit: >= 0 and <= double.MaxValue } && seen.AtLast <= monitor.Time
            && (seen.AtLast == 0 ? double.IsNaN(seen.Last) : double.IsFinite(seen.Last));
    }

    // False unless Dak could have written them.
    private static bool ReadRows(Call call, ref Payload payload, ref MonitorState monitor)
    {
        MonitorSettings settings = monitor.Settings;
        if (settings.IsAdaptive)
        {
            return payload.Version >= Envelope.ThirdVersion
                ? WatchFormat.Read(call, ref payload, ref monitor)
                : WatchMigration.Read(call, ref payload, ref monitor);
        }

        if (payload.Remaining != settings.Window * settings.Columns)
        {
            return false;
        }

        monitor.Open(call, settings.Columns);
        for (int i = 0; i < settings.Window && !call.Failed; i++)
        {
            Block<double> incoming = monitor.Window.Rows.Incoming;
            long gaps = 0;
            for (long k = 0; k < incoming.Length; k++)
            {
                incoming[k] = payload.ReadReal();
                gaps += double.IsNaN(incoming[k]) ? 1 : 0;
            }

            bool hasCome = i >= settings.Window - monitor.Time;
            if (hasCome ? gaps > 0 && settings.NanPolicy != NanPolicy.Omit : gaps < incoming.Length)
            {
                return false;
            }

            monitor.Window.Push(scan: i == settings.Window - 1 && monitor.IsReady);
        }

        return true;
    }
}
