using Dak.Core.Data;
using Dak.Core.Layouts;
using Dak.Core.Platform;

namespace Dak.Core.Checks;

/// <summary>What the times, periods and known changes of detect must satisfy.</summary>
internal static class DesignChecks
{
    public static void Check(Call call, in Options options, long rows, long mostKnown = Limits.Rows)
    {
        Require.CountIfSet(call, "the number of periods", options.PeriodCount, 0, Limits.Periods);
        Require.Count(call, "the number of known changes", options.AtCount, 0, mostKnown);
        if (options.TimeCount != 0 && options.TimeCount != rows)
        {
            call.Refuse($"there are {options.TimeCount} times for {rows} rows; give one for each row");
        }
        else if ((options.TimeCount > 0 && options.Times == 0) || (options.PeriodCount > 0 && options.Periods == 0)
            || (options.AtCount > 0 && options.At == 0))
        {
            call.Refuse("times, periods or at is null, and its count is not 0");
        }
        else if (!(options.TimeUnit >= 0 && double.IsFinite(options.TimeUnit)))
        {
            call.Refuse($"time_unit must be a number of seconds, or 0, not {options.TimeUnit}");
        }
        else if (options.AtCount > 0 && options.NChanges != Options.Unset)
        {
            call.Refuse("give at or n_changes, not both: with at, no other changes are sought");
        }

        foreach (double period in call.Failed ? [] : options.GivenPeriods().Span)
        {
            if (!(period >= 2 && double.IsFinite(period)))
            {
                call.Refuse($"a period must be at least 2 rows, not {period}");
            }
        }

        long last = 0;
        foreach (long location in call.Failed ? [] : options.KnownChanges().Span)
        {
            if (location < 1 || location >= rows)
            {
                call.Refuse(
                    $"a known change needs rows on both sides, so its location must be from 1 to {rows - 1}, not "
                    + $"{location}");
            }
            else if (location <= last)
            {
                call.Refuse($"known changes must be distinct and in order, and {location} comes after {last}");
            }

            last = location;
        }
    }

    /// <summary>It could be what detect gave for this matrix, or for a wider one.</summary>
    public static unsafe void Detection(Call call, in DetectLayout found, in MatrixView x)
    {
        if (found.Rows != x.Rows || found.Columns < x.Columns)
        {
            call.Fail(Status.InvalidData,
                $"the data is {x.Rows} x {x.Columns}, and the changes were found in {found.Rows} x {found.Columns}; "
                + $"pass the same data");
        }

        Require.Count(call, "the number of changes", found.Count, 0, x.Rows - 1);
        Block<ChangeLayout> changes = found.Changes.Block(found.Count);
        if (changes.Data == null && changes.Length > 0)
        {
            call.Refuse("the changes are null");
        }

        for (long k = 0, end = 1; k < changes.Length && !call.Failed; k++)
        {
            Require.Count(call, "a change's location", changes[k].Location, end, x.Rows - 1);
            Require.Count(call, "a change's duration", changes[k].Duration, 1, x.Rows - changes[k].Location);
            end = changes[k].Location + changes[k].Duration;
        }

        Check(
            call, new Options { PeriodCount = found.PeriodCount, Periods = (nint)found.Periods.Block(0).Data }, x.Rows);
    }

    /// <summary>A pattern that does not repeat would take any change with it.</summary>
    public static void PeriodsRepeat(Call call, ReadOnlySpan<double> periods, double duration)
    {
        foreach (double period in periods)
        {
            if (2 * period > duration)
            {
                call.Refuse(
                    $"a season must come round twice, and period={period} is more than half of the series' "
                    + $"{Math.Round(duration)} steps in time");
            }
        }
    }
}
