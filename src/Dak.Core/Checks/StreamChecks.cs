using Dak.Core.Data;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Streams;

namespace Dak.Core.Checks;

/// <summary>What the names, levels and times of a monitor's rows must satisfy.</summary>
internal static unsafe class StreamChecks
{
    // So much of a name is shown in a message.
    private const int Shown = 100;

    /// <summary>That which the options give, in scratch memory.</summary>
    public static Heading Heading(Call call, in Options options, long columns)
    {
        Require.Count(call, "the number of levels", options.LevelCount, 0, int.MaxValue);
        if (options.NameCount != 0 && (options.NameCount != columns || columns > Limits.LongColumns))
        {
            call.Refuse($"there are {options.NameCount} names for {columns} columns; give one for each column");
        }
        else if ((options.NameCount > 0 && options.Names == 0) || (options.LevelCount > 0 && options.Levels == 0))
        {
            call.Refuse("names or levels is null, and its count is not 0");
        }

        Block<Block<byte>> names = call.Scratch.Take<Block<byte>>(options.NameCount);
        Block<Category> levels = call.Scratch.Take<Category>(options.LevelCount);
        for (int k = 0; k < names.Length; k++)
        {
            names[k] = ((Text*)options.Names)[k].Bytes;
        }

        for (int k = 0; k < levels.Length; k++)
        {
            LevelLayout level = ((LevelLayout*)options.Levels)[k];
            Require.Count(call, "a level's column", level.Column, 0, columns - 1);
            levels[k] = new Category(level.Column, level.Label.Bytes, level.Value);
        }

        return new Heading(names, levels, new Text(options.TimeZone).Bytes);
    }

    /// <summary>The monitor's place for each column, as in <see cref="Batch"/>. In scratch memory.</summary>
    public static Block<int> Places(Call call, in MonitorState monitor, in Heading given, in MatrixView rows)
    {
        Block<int> places = monitor.Heading.PlacesOf(call, given.Names);
        Block<bool> isGiven = call.Scratch.Take<bool>(places.Length == 0 ? 0 : monitor.Settings.Columns);
        for (int column = 0; column < places.Length && !call.Failed; column++)
        {
            ReadOnlySpan<byte> name = Message.Start(given.NameOf(column), Shown);
            if (places[column] == -1)
            {
                call.Fail(Status.InvalidData,
                    $"the monitor has no column '{name}'; leave it out, or start a new monitor to take it in");
            }
            else if (places[column] < 0 || isGiven[places[column]])
            {
                call.Fail(Status.InvalidData,
                    $"two columns are named '{name}', so they cannot be matched by name; give the same columns in "
                    + $"the same order");
            }
            else
            {
                isGiven[places[column]] = true;
            }
        }

        if (monitor.Settings.NanPolicy == NanPolicy.Raise && isGiven.Span.IndexOf(false) is >= 0 and int absent)
        {
            call.Fail(Status.MissingValue,
                $"the column '{Message.Start(monitor.Heading.NameOf(absent), Shown)}' is missing; pass "
                + $"nan_policy='omit' to use the others");
        }

        long known = monitor.Settings.Columns;
        if (places.Length == 0 && known != 0 && rows.Columns != known)
        {
            call.Fail(Status.InvalidData,
                $"a row has length {rows.Columns}, and the monitor's rows have length {known}");
        }
        else if (monitor.Settings.IsAdaptive && rows.Columns > Limits.LongColumns)
        {
            call.Fail(Status.LimitExceeded,
                $"a row has length {rows.Columns}, and an adaptive monitor's limit is {Limits.LongColumns}");
        }

        return places;
    }

    public static void Times(Call call, in Options options, in Arrivals seen, long rows)
    {
        DesignChecks.Check(call, options with { PeriodCount = 0, AtCount = 0 }, rows);
        ReadOnlySpan<double> times = call.Failed ? [] : options.RowTimes();
        for (int row = 0; row < times.Length && !call.Failed; row++)
        {
            if (!double.IsFinite(times[row] * Math.Max(options.TimeUnit, 1)))
            {
                call.Fail(Status.InvalidData,
                    $"the time of row {row + 1} is missing, counting from 1, so the monitor cannot tell whether it "
                    + $"has seen that row; drop the row, or give it a time",
                    new ErrorInfo { Row = row + 1 });
            }
        }

        if (!times.IsEmpty && !double.IsNaN(seen.Last) && (options.TimeUnit > 0) != (seen.Unit > 0))
        {
            call.Fail(Status.InvalidData,
                $"the times are {Form(options.TimeUnit)}, and the monitor's earlier ones are {Form(seen.Unit)}");
        }

        static string Form(double unit) => unit > 0 ? "dates" : "plain numbers";
    }
}
