using Dak.Core.Adaptive;
using Dak.Core.Effects;
using Dak.Core.Platform;
using Dak.Core.Streams;

namespace Dak.Core.Storage;

/// <summary>
/// Reads an adaptive monitor of version 2. It keeps its latest event and its rows, and learns the rest from those.
/// </summary>
internal static class WatchMigration
{
    // The words of that version's own statistics: between the count of rows and the description, and after it.
    private const int BeforeDescription = 12, AfterDescription = 1611;

    /// <summary>False unless Dak could have written it.</summary>
    public static bool Read(Call call, ref Payload payload, ref MonitorState monitor)
    {
        long taken = payload.ReadInteger(), window = monitor.Settings.Window, columns = monitor.Settings.Columns;
        payload.Skip(BeforeDescription);
        var account = new Account
        {
            Kind = (ChangeKind)payload.ReadInteger(),
            Size = payload.ReadReal(),
            Count = payload.ReadInteger(),
        };
        foreach (ref Move move in account.All)
        {
            move = new Move(payload.ReadInteger(), ColumnEffect.Unknown, SegmentFit.Unknown, SegmentFit.Unknown);
        }

        payload.Skip(AfterDescription);
        Span<long> times = stackalloc long[(int)window];
        payload.Read(times);
        int rows = (int)Math.Clamp(taken, 0, window);
        if (payload.Remaining != rows * columns || !WatchFormat.IsPossible(account, columns))
        {
            return false;
        }

        monitor.Open(call, columns);
        ref Watch watch = ref monitor.Watch;
        watch.Ledger = new Ledger { Event = monitor.Event, Account = account, Known = monitor.Event };
        long last = 0;
        foreach (long time in call.Failed ? [] : times[^rows..])
        {
            if (time <= last || time > monitor.Time)
            {
                return false;
            }

            payload.Read(watch.History.Incoming.Span);
            watch.Recall(last = time);
        }

        return true;
    }
}
