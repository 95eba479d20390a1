using Dak.Core.Adaptive;
using Dak.Core.Effects;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Streams;

namespace Dak.Core.Methods;

/// <summary>An adaptive monitor's latest event, for the caller.</summary>
internal static class EventReport
{
    // The rows on each side of the change that are given for a picture.
    private const int Around = 60;

    public static DescriptionLayout Description(Call call, in MonitorState monitor)
    {
        ref readonly Account account = ref monitor.Watch.Ledger.Account;
        Block<long> columns = call.Output.Take<long>(account.Count);
        for (int k = 0; k < columns.Length; k++)
        {
            columns[k] = account.Named[k].Column;
        }

        return new() { Kind = account.Kind, Size = account.Size, Count = account.Count, Columns = columns };
    }

    public static AccountLayout Account(Call call, in MonitorState monitor)
    {
        History history = monitor.Watch.History;
        long location = monitor.Event.Location;
        int first = Math.Max(0, history.Before(location) - Around);
        int rows = Math.Min(history.Before(monitor.Event.End), first + 2 * Around) - first;
        Block<MovedColumnLayout> columns = call.Output.Take<MovedColumnLayout>(monitor.Watch.Ledger.Account.Count);
        for (int k = 0; k < columns.Length; k++)
        {
            Move move = monitor.Watch.Ledger.Account.Named[k];
            Block<double> values = call.Output.Take<double>(rows);
            for (int row = 0; row < values.Length; row++)
            {
                values[row] = history[first + row][(int)move.Column];
            }

            // Bonferroni's rule, as the other columns are not tested.
            double qValue = Math.Min(1, move.Effect.PValue * monitor.Settings.Columns);
            columns[k] = new MovedColumnLayout
            {
                Name = Text.Of(call.Output, monitor.Heading.NameOf(move.Column)),
                Effect = EffectsMethod.Present(call, move, location, qValue),
                Count = rows,
                Values = values,
            };
        }

        return new AccountLayout
        {
            Stamp = history.StampAt(location + 1),
            StartStamp = history.StampAt(monitor.Event.Start),
            Count = columns.Length,
            Columns = columns,
            Rows = rows,
            Times = call.Output.Copy<long>(history.Times.Slice(first, rows)),
            Stamps = call.Output.Copy<double>(history.Stamps.Slice(first, rows)),
        };
    }
}
