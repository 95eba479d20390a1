using Dak.Core.Monitoring;
using Dak.Core.Platform;

namespace Dak.Core.Storage;

/// <summary>A saved calibration is its settings.</summary>
internal readonly struct CalibrationFormat : IFormat<KeptSettings>
{
    public static Block<byte> Write(Call call, in KeptSettings state) =>
        Envelope.Seal(call, SettingsFormat.Begin(call, KeptSettings.Kind, state.Settings, moreWords: 0));

    public static KeptSettings Read(Call call, Block<byte> bytes)
    {
        Payload payload = Envelope.Open(call, bytes, KeptSettings.Kind);
        MonitorSettings settings = SettingsFormat.Read(call, ref payload);
        if (payload.Remaining != 0 || settings.IsSelfCalibrating || settings.IsAdaptive)
        {
            Envelope.RefuseContradiction(call);
        }

        return new KeptSettings(settings);
    }
}
