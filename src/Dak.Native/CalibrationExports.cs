using static Dak.Native.Boundary;

namespace Dak.Native;

/// <summary>Thresholds from a reference.</summary>
internal static unsafe class CalibrationExports
{
    [UnmanagedCallersOnly(EntryPoint = "dak_calibrate")]
    public static Status Calibrate(MatrixView* reference, Options* options, CalibrationState** result) =>
        Produce(options, result, View(reference), &Calibrator.Run);

    [UnmanagedCallersOnly(EntryPoint = "dak_calibration_describe")]
    public static Status Describe(CalibrationState* calibration, MonitorSettings** result) =>
        Produce(null, result, Reading<MonitorSettings>(calibration, &CalibrationState.Describe));

    [UnmanagedCallersOnly(EntryPoint = "dak_calibration_serialize")]
    public static Status Serialize(CalibrationState* calibration, BytesData** result) =>
        Produce(null, result, Reading<BytesData>(calibration, &SavedState.Write));

    [UnmanagedCallersOnly(EntryPoint = "dak_calibration_deserialize")]
    public static Status Deserialize(byte* data, long size, CalibrationState** result) =>
        Produce<Block<byte>, CalibrationState>(null, result, new(data, size), &SavedState.Read);

    [UnmanagedCallersOnly(EntryPoint = "dak_calibration_save")]
    public static Status Save(CalibrationState* calibration, byte* path) =>
        Perform(null,
            new Save<OnHandle<CalibrationState, ValueTuple, BytesData>>(path, Reading<BytesData>(calibration, &SavedState.Write)));

    [UnmanagedCallersOnly(EntryPoint = "dak_calibration_load")]
    public static Status Load(byte* path, CalibrationState** result) =>
        Produce(null, result, new Load<CalibrationState>(path, &SavedState.Read));

    [UnmanagedCallersOnly(EntryPoint = "dak_calibration_free")]
    public static void Free(CalibrationState* calibration) => Handle.Free((Handle*)calibration);

    public static OnHandle<CalibrationState, ValueTuple, TOut> Reading<TOut>(
        CalibrationState* calibration, delegate*<ref Call, in Options, ref CalibrationState, ValueTuple, out TOut, bool> body)
        where TOut : unmanaged => new(calibration, write: false, default, body);
}
