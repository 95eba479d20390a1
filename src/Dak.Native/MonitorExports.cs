using Dak.Core.Data;
using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Monitoring;
using Dak.Core.Platform;
using static Dak.Native.Arguments;
using static Dak.Native.Boundary;
using Saving = Dak.Native.Saving<Dak.Core.Monitoring.WindowMonitor, Dak.Core.Storage.MonitorFormat>;

namespace Dak.Native;

/// <summary>Monitors of a stream.</summary>
internal static unsafe class MonitorExports
{
    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_create")]
    public static Status Create(nint calibration, Options* options, WindowMonitor** result) =>
        Produce(options, result, new Handle<KeptSettings>(calibration), &MonitorSetup.Create);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_step")]
    public static Status Step(nint monitor, MatrixLayout* row, StepLayout* step)
    {
        return Compute(null, step, (monitor, View(row)), &Take);

        static StepLayout Take(Call call, in Options _, (nint Monitor, MatrixView Row) given) =>
            MonitorMethods.TakeRow(call, new(given.Monitor), given.Row);
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_run")]
    public static Status Run(nint monitor, MatrixLayout* rows, Options* options, RunLayout** result)
    {
        return Produce(options, result, (monitor, View(rows)), &Take);

        static RunLayout Take(Call call, in Options _, (nint Monitor, MatrixView Rows) given) =>
            MonitorMethods.TakeRows(call, new(given.Monitor), given.Rows);
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_scan")]
    public static Status Scan(nint monitor, ScanLayout** result) =>
        Produce(result, new Handle<WindowMonitor>(monitor), &MonitorMethods.ScanWindow);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_reset")]
    public static Status Reset(nint monitor)
    {
        return Perform(null, monitor, &Forget);

        static void Forget(Call call, in Options _, nint monitor) => MonitorMethods.Reset(call, new(monitor));
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_describe")]
    public static Status Describe(nint monitor, MonitorInfoLayout** result) =>
        Produce(result, new Handle<WindowMonitor>(monitor), &MonitorSetup.DescribeMonitor);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_serialize")]
    public static Status Serialize(nint monitor, BytesLayout** result) => Saving.Serialize(monitor, result);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_deserialize")]
    public static Status Deserialize(byte* data, long size, WindowMonitor** result) =>
        Saving.Deserialize(data, size, result);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_save")]
    public static Status Save(nint monitor, byte* path) => Saving.Save(monitor, path);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_load")]
    public static Status Load(byte* path, WindowMonitor** result) => Saving.Load(path, result);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_free")]
    public static void Free(void* monitor) => StoredHeader.Free(monitor);
}
