using static Dak.Native.Boundary;

namespace Dak.Native;

/// <summary>Monitors of a stream.</summary>
internal static unsafe class MonitorExports
{
    [UnmanagedCallersOnly(EntryPoint = "dak_monitor_create")]
    public static Status Create(CalibrationState* calibration, Options* options, MonitorState** result) =>
        calibration == null
            ? Produce<ValueTuple, MonitorState>(options, result, default, &MonitorState.Create)
            : Produce(options, result, CalibrationExports.Reading<MonitorState>(calibration, &MonitorState.Create));

    [UnmanagedCallersOnly(EntryPoint = "dak_monitor_step")]
    public static Status Step(MonitorState* monitor, MatrixView* row, StepData* step) =>
        Compute(null, step, Changing<MatrixView, StepData>(monitor, View(row), &MonitorState.Step));

    [UnmanagedCallersOnly(EntryPoint = "dak_monitor_run")]
    public static Status Run(MonitorState* monitor, MatrixView* rows, Options* options, RunData** result) =>
        Produce(options, result, Changing<MatrixView, RunData>(monitor, View(rows), &RunData.Run));

    [UnmanagedCallersOnly(EntryPoint = "dak_monitor_scan")]
    public static Status Scan(MonitorState* monitor, ScanData** result) =>
        Produce(null, result, Reading<ScanData>(monitor, &MonitorState.Scan));

    [UnmanagedCallersOnly(EntryPoint = "dak_monitor_reset")]
    public static Status Reset(MonitorState* monitor) =>
        Perform(null, Changing<ValueTuple, ValueTuple>(monitor, default, &MonitorState.Reset));

    [UnmanagedCallersOnly(EntryPoint = "dak_monitor_describe")]
    public static Status Describe(MonitorState* monitor, MonitorInfo** result) =>
        Produce(null, result, Reading<MonitorInfo>(monitor, &MonitorState.Describe));

    [UnmanagedCallersOnly(EntryPoint = "dak_monitor_serialize")]
    public static Status Serialize(MonitorState* monitor, BytesData** result) =>
        Produce(null, result, Reading<BytesData>(monitor, &SavedState.Write));

    [UnmanagedCallersOnly(EntryPoint = "dak_monitor_deserialize")]
    public static Status Deserialize(byte* data, long size, MonitorState** result) =>
        Produce<Block<byte>, MonitorState>(null, result, new(data, size), &SavedState.Read);

    [UnmanagedCallersOnly(EntryPoint = "dak_monitor_save")]
    public static Status Save(MonitorState* monitor, byte* path) =>
        Perform(null, new Save<OnHandle<MonitorState, ValueTuple, BytesData>>(path, Reading<BytesData>(monitor, &SavedState.Write)));

    [UnmanagedCallersOnly(EntryPoint = "dak_monitor_load")]
    public static Status Load(byte* path, MonitorState** result) =>
        Produce(null, result, new Load<MonitorState>(path, &SavedState.Read));

    [UnmanagedCallersOnly(EntryPoint = "dak_monitor_free")]
    public static void Free(MonitorState* monitor) => Handle.Free((Handle*)monitor);

    public static OnHandle<MonitorState, ValueTuple, TOut> Reading<TOut>(
        MonitorState* monitor, delegate*<ref Call, in Options, ref MonitorState, ValueTuple, out TOut, bool> body)
        where TOut : unmanaged => new(monitor, write: false, default, body);

    private static OnHandle<MonitorState, TIn, TOut> Changing<TIn, TOut>(
        MonitorState* monitor, TIn input, delegate*<ref Call, in Options, ref MonitorState, TIn, out TOut, bool> body)
        where TOut : unmanaged => new(monitor, write: true, input, body);
}
