using Dak.Core.Adaptive;
using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Streams;

namespace Dak.Core.Methods;

/// <summary>Feeds a monitor. A refused row or batch changes nothing.</summary>
internal static class MonitorMethods
{
    public static StepLayout TakeRow(
        Call call, in Options options, (Handle<MonitorState> Monitor, MatrixView Row) given)
    {
        using Lease<MonitorState> lease = given.Monitor.Write(call);
        DataChecks.Layout(call, given.Row);
        if (given.Row.Rows != 1)
        {
            RefuseBatch(call, given.Row.Rows);
        }

        Batch batch = call.Failed ? default : Admit(call, options, ref lease.State, given.Row);
        if (call.Failed)
        {
            return default;
        }

        ref MonitorState monitor = ref lease.State;
        return monitor.Advance(call, ref batch, 0) is Step step
            ? Present(step)
            : Present(Step.Idle(monitor.Time, monitor.IsReady)) with { Skipped = true };
    }

    /// <summary>If it is cancelled, or runs out of memory, the rows so far have been taken.</summary>
    public static RunLayout TakeRows(
        Call call, in Options options, (Handle<MonitorState> Monitor, MatrixView Rows) given)
    {
        using Lease<MonitorState> lease = given.Monitor.Write(call);
        DataChecks.Layout(call, given.Rows);
        if (call.Failed)
        {
            return default;
        }

        ref MonitorState monitor = ref lease.State;
        long rows = given.Rows.Rows;
        var record = new RunRecord(call.Output, rows, isDescribed: monitor.Settings.IsAdaptive);
        Batch batch = Admit(call, options, ref monitor, given.Rows);
        for (long place = 0; place < rows && call.Continues((double)place / rows); place++)
        {
            monitor.Stage(call, batch, place);
            if (!call.Failed && monitor.Advance(call, ref batch, place) is Step step)
            {
                record.Add(call, batch.Row(place), Present(step), monitor);
            }
        }

        ForgetIfUnused(call, ref monitor);
        return call.Failed ? default : record.Finish(monitor.Settings);
    }

    public static ScanLayout ScanWindow(Call call, Handle<MonitorState> handle)
    {
        using Lease<MonitorState> lease = handle.Read(call);
        if (call.Failed)
        {
            return default;
        }

        ref MonitorState monitor = ref lease.State;
        bool isAdaptive = monitor.Settings.IsAdaptive;
        long held = isAdaptive ? monitor.Watch.History.Count : monitor.Time;
        if (!monitor.IsReady)
        {
            long needed = isAdaptive ? Watch.WarmUp : monitor.Settings.Window;
            call.Fail(Status.InvalidData, $"the monitor has seen {held} rows, and its window needs {needed}");
            return default;
        }

        if (!isAdaptive)
        {
            return ScanMethod.Present(call, monitor.Window.Curve);
        }

        var source = new Source(monitor.Watch.History.Newest((int)Math.Min(held, monitor.Settings.Window)));
        var rules = new RankRules(monitor.Settings.Ties, monitor.Settings.NanPolicy);
        return ScanMethod.Present(call, ScanCurve.Of(call, source.Sum(call, rules)));
    }

    public static void Reset(Call call, Handle<MonitorState> handle)
    {
        using Lease<MonitorState> monitor = handle.Write(call);
        if (!call.Failed)
        {
            monitor.State.Forget();
        }
    }

    // Checks every row, and leaves the last one staged. Only then does the monitor learn their names and levels.
    private static Batch Admit(Call call, in Options options, ref MonitorState monitor, in MatrixView rows)
    {
        Heading given = StreamChecks.Heading(call, options, rows.Columns);
        Block<int> places = call.Failed ? default : StreamChecks.Places(call, monitor, given, rows);
        StreamChecks.Times(call, options, monitor.Arrivals, rows.Rows);
        if (call.Failed || (rows.Rows == 0 && monitor.Settings.Columns == 0))
        {
            return default;
        }

        var batch = new Batch(call, rows, places, options.RowTimes(), options.TimeUnit, monitor.Arrivals);
        monitor.Open(call, places.Length > 0 ? monitor.Settings.Columns : rows.Columns);
        for (long place = 0; place < rows.Rows && call.Continues(0); place++)
        {
            monitor.Stage(call, batch, place);
        }

        given = options.TimeCount > 0 ? given : given with { Zone = monitor.Heading.Zone };
        if (!call.Failed && monitor.Heading.LearnsFrom(given))
        {
            monitor.Heading.With(call, given, places.Span).Replace(call, ref monitor.Header, ref monitor.Heading);
        }

        ForgetIfUnused(call, ref monitor);
        return batch;
    }

    private static void ForgetIfUnused(Call call, ref MonitorState monitor)
    {
        if (call.Failed && monitor.Time == 0)
        {
            monitor.Forget();
        }
    }

    private static void RefuseBatch(Call call, long rows) =>
        call.Fail(Status.InvalidData, $"step takes one row, and this is a batch of {rows}; use run for a batch");

    private static StepLayout Present(in Step step) => new()
    {
        Time = step.Time,
        Ready = step.IsReady,
        Statistic = step.Verdict.Statistic,
        PValue = step.Verdict.PValue,
        Alarm = step.Verdict.Alarms,
        Location = step.Location,
        Event = new EventLayout
        {
            Start = step.Event.Start,
            End = step.Event.End,
            Peak = step.Event.Peak,
            Location = step.Event.Location,
            Statistic = step.Event.Statistic,
        },
    };
}
