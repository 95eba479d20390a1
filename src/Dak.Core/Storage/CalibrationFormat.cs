using Dak.Core.Platform;
using Dak.Core.Streams;

namespace Dak.Core.Storage;

/// <summary>A saved calibration is its settings and its heading.</summary>
internal readonly struct CalibrationFormat : IFormat<KeptSettings>
{
    public static Block<byte> Write(Call call, in KeptSettings state)
    {
        var counter = Payload.Counter(SettingsFormat.VersionFor(state.Settings, state.Heading));
        SettingsFormat.Write(ref counter, state.Settings, state.Heading);
        Payload payload = Envelope.Begin(call, counter.Version, KeptSettings.Kind, counter.Counted);
        SettingsFormat.Write(ref payload, state.Settings, state.Heading);
        return Envelope.Seal(call, payload);
    }

    public static KeptSettings Read(Call call, Block<byte> bytes)
    {
        Payload payload = Envelope.Open(call, bytes, KeptSettings.Kind);
        var kept = new KeptSettings(SettingsFormat.Read(call, ref payload));
        Heading heading = HeadingFormat.Read(call, ref payload, kept.Settings.Columns);
        if (payload.Remaining != 0 || kept.Settings.IsSelfCalibrating || kept.Settings.IsAdaptive)
        {
            Envelope.RefuseContradiction(call);
        }

        heading.Replace(call, ref kept.Header, ref kept.Heading);
        return kept;
    }
}
