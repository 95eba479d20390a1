using Dak.Core;

namespace Dak;

/// <summary>A monitor's threshold and settings.</summary>
public sealed unsafe class Calibration : StoredObject
{
    private Calibration(nint state) : base(state)
    {
    }

    /// <summary>The threshold, the scale and what they were set for.</summary>
    public Settings Settings =>
        Run<CalibrationState, ValueTuple, MonitorSettings, Settings>(
            write: false, null, default, &CalibrationState.Describe, data => new(data));

    /// <summary>Sets a threshold from rows that hold no change.</summary>
    public static Calibration FromReference(Observations reference, DakOptions? options = null)
    {
        fixed (byte* data = &reference.GetPinnableReference())
        {
            return Managed.Run(options, reference.At(data), &Calibrator.Run, (CalibrationState state) => new Calibration(Place(state)));
        }
    }

    /// <summary>Reads what <see cref="StoredObject.Save"/> wrote.</summary>
    public static Calibration Load(string path) => FromBytes(File.ReadAllBytes(path));

    /// <summary>The inverse of <see cref="ToBytes"/>.</summary>
    public static Calibration FromBytes(ReadOnlySpan<byte> data) => new(Restore<CalibrationState>(data, &SavedState.Read));

    /// <inheritdoc/>
    public override byte[] ToBytes() => Run<CalibrationState, ValueTuple, BytesData, byte[]>(
        write: false, null, default, &SavedState.Write, Copy);
}
