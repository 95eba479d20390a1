using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Platform;
using Dak.Core.Streams;
using static Dak.Native.Arguments;
using static Dak.Native.Boundary;
using Saving = Dak.Native.Saving<Dak.Core.Streams.MonitorState, Dak.Core.Storage.MonitorFormat>;

namespace Dak.Native;

/// <summary>Monitors of a stream.</summary>
internal static unsafe class MonitorExports
{
    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_create")]
    public static Status Create(nint calibration, Options* options, MonitorState** result) =>
        Produce(options, result, new Handle<KeptSettings>(calibration), &MonitorSetup.Create);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_step")]
    public static Status Step(nint monitor, MatrixLayout* row, StepLayout* step) =>
        Compute(null, step, (new Handle<MonitorState>(monitor), View(row)), &MonitorMethods.TakeRow);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_step_with")]
    public static Status StepWith(nint monitor, MatrixLayout* row, Options* options, StepLayout* step) =>
        Compute(options, step, (new Handle<MonitorState>(monitor), View(row)), &MonitorMethods.TakeRow);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_run")]
    public static Status Run(nint monitor, MatrixLayout* rows, Options* options, RunLayout** result) =>
        Produce(options, result, (new Handle<MonitorState>(monitor), View(rows)), &MonitorMethods.TakeRows);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_scan")]
    public static Status Scan(nint monitor, ScanLayout** result) =>
        Produce(result, new Handle<MonitorState>(monitor), &MonitorMethods.ScanWindow);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_reset")]
    public static Status Reset(nint monitor)
    {
        return Perform(null, monitor, &Forget);

        static void Forget(Call call, in Options _, nint monitor) => MonitorMethods.Reset(call, new(monitor));
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_describe")]
    public static Status Describe(nint monitor, MonitorInfoLayout** result) =>
        Produce(result, new Handle<MonitorState>(monitor), &MonitorSetup.DescribeMonitor);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_serialize")]
    public static Status Serialize(nint monitor, BytesLayout** result) => Saving.Serialize(monitor, result);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_deserialize")]
    public static Status Deserialize(byte* data, long size, MonitorState** result) =>
        Saving.Deserialize(data, size, result);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_save")]
    public static Status Save(nint monitor, byte* path) => Saving.Save(monitor, path);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_load")]
    public static Status Load(byte* path, MonitorState** result) => Saving.Load(path, result);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_free")]
    public static void Free(void* monitor) => StoredHeader.Free(monitor);
}
