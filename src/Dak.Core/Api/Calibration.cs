using Dak.Core.Data;
using Dak.Core.Methods;
using Dak.Core.Platform;
using Dak.Core.Storage;
using Dak.Core.Streams;

namespace Dak;

/// <summary>A monitor's threshold and settings.</summary>
public sealed unsafe class Calibration : StoredObject
{
    private Calibration(nint state) : base(state)
    {
    }

    /// <summary>The threshold, the scale and what they were set for.</summary>
    public Settings Settings =>
        Run(null, (call, _, self) => MonitorSetup.DescribeCalibration(call, new(self)), layout => new Settings(layout));

    /// <summary>Sets a threshold from rows that hold no change.</summary>
    public static Calibration FromReference(Observations reference, DakOptions? options = null)
    {
        fixed (byte* data = &reference.GetPinnableReference())
        {
            MatrixView view = reference.At(data);
            return Managed.Run(
                options,
                (call, core) => CalibrateMethod.Perform(call, core, view),
                kept => new Calibration(Place(kept)));
        }
    }

    /// <summary>Reads what <see cref="StoredObject.Save"/> wrote.</summary>
    public static Calibration Load(string path) => new(Load<KeptSettings, CalibrationFormat>(path));

    /// <summary>The inverse of <see cref="ToBytes"/>.</summary>
    public static Calibration FromBytes(ReadOnlySpan<byte> data) => new(Restore<KeptSettings, CalibrationFormat>(data));

    /// <inheritdoc/>
    public override byte[] ToBytes() => Serialize<KeptSettings, CalibrationFormat>();

    private protected override void Write(Call call, nint self, Block<byte> path) =>
        StorageMethods.Save<KeptSettings, CalibrationFormat>(call, new(self), path);
}
