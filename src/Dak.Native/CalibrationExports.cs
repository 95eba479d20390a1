using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Platform;
using Dak.Core.Streams;
using static Dak.Native.Arguments;
using static Dak.Native.Boundary;
using Saving = Dak.Native.Saving<Dak.Core.Streams.KeptSettings, Dak.Core.Storage.CalibrationFormat>;

namespace Dak.Native;

/// <summary>Thresholds from a reference.</summary>
internal static unsafe class CalibrationExports
{
    [UnmanagedCallersOnly(EntryPoint = "core_dak_calibrate")]
    public static Status Calibrate(MatrixLayout* reference, Options* options, KeptSettings** result) =>
        Produce(options, result, View(reference), &CalibrateMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_calibration_describe")]
    public static Status Describe(nint calibration, SettingsLayout** result) =>
        Produce(result, new Handle<KeptSettings>(calibration), &MonitorSetup.DescribeCalibration);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_calibration_serialize")]
    public static Status Serialize(nint calibration, BytesLayout** result) => Saving.Serialize(calibration, result);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_calibration_deserialize")]
    public static Status Deserialize(byte* data, long size, KeptSettings** result) =>
        Saving.Deserialize(data, size, result);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_calibration_save")]
    public static Status Save(nint calibration, byte* path) => Saving.Save(calibration, path);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_calibration_load")]
    public static Status Load(byte* path, KeptSettings** result) => Saving.Load(path, result);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_calibration_free")]
    public static void Free(void* calibration) => StoredHeader.Free(calibration);
}
