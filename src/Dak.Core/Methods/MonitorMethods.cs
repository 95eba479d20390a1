using Dak.Core.Adaptive;
using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Layouts;
using Dak.Core.Monitoring;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Methods;

/// <summary>Feeds a monitor. A refused row or batch changes nothing.</summary>
internal static class MonitorMethods
{
    public static StepLayout TakeRow(Call call, Handle<WindowMonitor> handle, in MatrixView row)
    {
        using Lease<WindowMonitor> monitor = handle.Write(call);
        DataChecks.Layout(call, row);
        if (row.Rows != 1)
        {
            RefuseBatch(call, row.Rows);
        }

        Admit(call, monitor, row);
        return call.Failed ? default : Present(monitor.State.Advance());
    }

    /// <summary>If it is cancelled, the rows so far have been taken.</summary>
    public static RunLayout TakeRows(Call call, Handle<WindowMonitor> handle, in MatrixView rows)
    {
        using Lease<WindowMonitor> monitor = handle.Write(call);
        DataChecks.Layout(call, rows);
        bool isDescribed = !call.Failed && monitor.State.Settings.IsAdaptive;
        var record = new RunRecord(call.Output, rows.Rows, isDescribed);
        Admit(call, monitor, rows);
        for (long i = 0; i < rows.Rows && call.Continues((double)i / rows.Rows); i++)
        {
            monitor.State.Window.Stage(call, rows, i, monitor.State.Settings.NanPolicy);
            if (!call.Failed)
            {
                StepLayout step = Present(monitor.State.Advance());
                record.Add(i, step, monitor.State.Watch.Description);
            }
        }

        return call.Failed ? default : record.Finish(monitor.State.Settings);
    }

    public static ScanLayout ScanWindow(Call call, Handle<WindowMonitor> handle)
    {
        using Lease<WindowMonitor> lease = handle.Read(call);
        if (call.Failed)
        {
            return default;
        }

        ref WindowMonitor monitor = ref lease.State;
        bool isAdaptive = monitor.Settings.IsAdaptive;
        if (!monitor.IsReady)
        {
            long seen = isAdaptive ? monitor.Watch.Taken : monitor.Time;
            long needed = isAdaptive ? Watch.WarmUp : monitor.Settings.Window;
            call.Fail(Status.InvalidData, $"the monitor has seen {seen} rows, and its window needs {needed}");
            return default;
        }

        // An adaptive monitor keeps no scan.
        return ScanMethod.Present(call, isAdaptive
            ? ScanCurve.Of(call, GapPattern.Assess(call, monitor.Window.Rows.Sum(call, monitor.Watch.Held)))
            : monitor.Window.Curve);
    }

    public static void Reset(Call call, Handle<WindowMonitor> handle)
    {
        using Lease<WindowMonitor> monitor = handle.Write(call);
        if (!call.Failed)
        {
            monitor.State.Forget();
        }
    }

    private static void Admit(Call call, Lease<WindowMonitor> monitor, in MatrixView rows)
    {
        if (call.Failed)
        {
            return;
        }

        long columns = monitor.State.Settings.Columns;
        if (columns != 0 && rows.Columns != columns)
        {
            call.Fail(Status.InvalidData,
                $"a row has length {rows.Columns}, and the monitor's rows have length {columns}");
        }

        monitor.State.Admit(call, rows);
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
