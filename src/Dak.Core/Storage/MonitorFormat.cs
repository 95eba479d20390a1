using Dak.Core.Monitoring;
using Dak.Core.Platform;

namespace Dak.Core.Storage;

/// <summary>
/// A saved monitor is its settings, its time, its latest event and its window's values, with NaN for the rows that
/// have not come yet. Ranks are not saved: they follow from the values. An adaptive monitor saves what it has learnt
/// before the values, and only the rows that it holds.
/// </summary>
internal readonly struct MonitorFormat : IFormat<WindowMonitor>
{
    private const int StreamWords = 6;

    public static Block<byte> Write(Call call, in WindowMonitor state)
    {
        MonitorSettings settings = state.Settings;
        long rows = SavedRows(state, state.Watch.Taken);
        long words = StreamWords + WatchWords(state) + rows * settings.Columns;
        Payload payload = SettingsFormat.Begin(call, WindowMonitor.Kind, settings, words);
        payload.Write([state.Time, state.Event.Start, state.Event.End, state.Event.Peak, state.Event.Location]);
        payload.Write(state.Event.Statistic);
        if (WatchWords(state) > 0)
        {
            WatchFormat.Write(ref payload, state.Watch);
        }

        for (int i = 0; i < rows && !call.Failed; i++)
        {
            Block<double> values = state.Window.Rows.Values((int)(settings.Window - rows + i));
            for (long k = 0; k < settings.Columns; k++)
            {
                payload.Write(i < rows - state.Time ? double.NaN : values[k]);
            }
        }

        return Envelope.Seal(call, payload);
    }

    public static WindowMonitor Read(Call call, Block<byte> bytes)
    {
        Payload payload = Envelope.Open(call, bytes, WindowMonitor.Kind);
        var monitor = new WindowMonitor(SettingsFormat.Read(call, ref payload))
        {
            Time = payload.ReadInteger(),
            Event = new AlarmEvent(
                Start: payload.ReadInteger(),
                End: payload.ReadInteger(),
                Peak: payload.ReadInteger(),
                Location: payload.ReadInteger(),
                Statistic: payload.ReadReal()),
        };
        long rows = SavedRows(monitor, WatchFormat.PeekTaken(payload));
        if (!HasPossibleTimes(monitor) || payload.Remaining != WatchWords(monitor) + rows * monitor.Settings.Columns)
        {
            Envelope.RefuseContradiction(call);
        }

        if (!call.Failed && monitor.Time > 0)
        {
            monitor.Open(call, monitor.Settings.Columns);
            ReadWatch(call, ref payload, ref monitor);
            ReadWindow(call, ref payload, ref monitor, rows);
        }

        if (call.Failed)
        {
            monitor.Forget();
        }

        return monitor;
    }

    private static long SavedRows(in WindowMonitor monitor, long taken) =>
        monitor.Time == 0 ? 0
        : monitor.Settings.IsAdaptive ? Math.Min(Math.Max(0, taken), monitor.Settings.Window)
        : monitor.Settings.Window;

    private static long WatchWords(in WindowMonitor monitor) =>
        monitor.Time > 0 && monitor.Settings.IsAdaptive ? WatchFormat.Words(monitor.Settings.Window) : 0;

    private static bool HasPossibleTimes(in WindowMonitor monitor)
    {
        AlarmEvent last = monitor.Event;
        bool time = monitor.Time is >= 0 and < 1L << 62 && (monitor.Time == 0 || monitor.Settings.Columns > 0);
        bool alarms = 0 <= last.Start && last.Start <= last.Peak && last.Peak <= last.End && last.End <= monitor.Time;
        return time && alarms && 0 <= last.Location && last.Location <= last.End;
    }

    private static void ReadWatch(Call call, ref Payload payload, ref WindowMonitor monitor)
    {
        if (!call.Failed && monitor.Settings.IsAdaptive
            && !WatchFormat.Read(ref payload, ref monitor.Watch, monitor.Time, monitor.Settings.Columns))
        {
            Envelope.RefuseContradiction(call);
        }
    }

    private static void ReadWindow(Call call, ref Payload payload, ref WindowMonitor monitor, long rows)
    {
        for (int i = 0; i < rows && !call.Failed; i++)
        {
            Block<double> incoming = monitor.Window.Rows.Incoming;
            long gaps = 0;
            for (long k = 0; k < incoming.Length; k++)
            {
                incoming[k] = payload.ReadReal();
                gaps += double.IsNaN(incoming[k]) ? 1 : 0;
            }

            bool hasCome = i >= rows - monitor.Time;
            bool gapsAreAllowed = monitor.Settings.NanPolicy == NanPolicy.Omit;
            bool possible = hasCome ? gaps == 0 || gapsAreAllowed : gaps == incoming.Length;
            if (!possible)
            {
                Envelope.RefuseContradiction(call);
                return;
            }

            monitor.Window.Push(scan: i == rows - 1 && monitor.IsReady && !monitor.Settings.IsAdaptive);
        }
    }
}
