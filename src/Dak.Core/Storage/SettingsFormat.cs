using Dak.Core.Adaptive;
using Dak.Core.Monitoring;
using Dak.Core.Platform;

namespace Dak.Core.Storage;

/// <summary>The words with which a saved calibration and a saved monitor both begin.</summary>
internal static class SettingsFormat
{
    private const int FirstWords = 9;

    /// <summary>Writes the settings, and leaves room for more words.</summary>
    public static Payload Begin(Call call, StoredKind kind, in MonitorSettings settings, long moreWords)
    {
        bool isSecond = settings.Coverage != 1 || settings.IsAdaptive;
        uint version = isSecond ? Envelope.SecondVersion : Envelope.FirstVersion;
        Payload payload = Envelope.Begin(call, version, kind, FirstWords + (isSecond ? 1 : 0) + moreWords);
        payload.Write((long)settings.Method);
        payload.Write((long)settings.Ties);
        payload.Write((long)settings.NanPolicy);
        payload.Write(settings.Window);
        payload.Write(settings.Columns);
        payload.Write(settings.Arl);
        payload.Write(settings.Threshold);
        payload.Write(settings.Sigma);
        payload.Write(settings.Seed);
        if (isSecond)
        {
            payload.Write(settings.Coverage);
        }

        return payload;
    }

    /// <summary>Fails unless Dak could have written them.</summary>
    public static MonitorSettings Read(Call call, ref Payload payload)
    {
        var settings = new MonitorSettings(
            Method: (Method)payload.ReadInteger(),
            Ties: (Ties)payload.ReadInteger(),
            NanPolicy: (NanPolicy)payload.ReadInteger(),
            Window: payload.ReadInteger(),
            Columns: payload.ReadInteger(),
            Arl: payload.ReadReal(),
            Threshold: payload.ReadReal(),
            Sigma: payload.ReadReal(),
            Seed: payload.ReadInteger(),
            Coverage: payload.Version >= Envelope.SecondVersion ? payload.ReadReal() : 1);
        bool isKnown = !settings.IsAdaptive || payload.Version >= Envelope.SecondVersion;
        if (!isKnown || !AreInRange(settings) || !SuitTheirMethod(settings))
        {
            Envelope.RefuseContradiction(call);
        }

        return settings;
    }

    public static bool AreRules(Ties ties, NanPolicy policy) =>
        ties is Ties.Midrank or Ties.Strict && policy is NanPolicy.Raise or NanPolicy.Omit;

    private static bool AreInRange(in MonitorSettings settings) =>
        AreRules(settings.Ties, settings.NanPolicy) && settings is
        {
            Method: >= Method.Permutation and <= Method.Adaptive,
            Columns: >= 0 and <= Limits.Columns,
            Arl: > 1 and <= Limits.RunLength,
            Seed: >= 0,
            Coverage: > 0 and <= 1,
        };

    private static bool SuitTheirMethod(in MonitorSettings settings)
    {
        if (settings.IsAdaptive)
        {
            return settings.Window == (settings.Columns == 0 ? 0 : Watch.WindowFor(settings.Columns))
                && settings is { Coverage: 1, Arl: >= Limits.LeastAdaptiveRunLength, Threshold: > 0 and < 100 };
        }

        if (settings.Window is < Limits.MinRows or > Limits.Window)
        {
            return false;
        }

        if (settings.IsSelfCalibrating)
        {
            double longest = Math.Min(Limits.DrawnRunLength, Limits.SelfCalibratedRunLength(settings.Window));
            return settings.Coverage == 1 && settings.Arl <= longest;
        }

        bool isSet = double.IsFinite(settings.Threshold) && double.IsFinite(settings.Sigma) && settings.Sigma > 0;
        return isSet && settings.Columns > 0 && (settings.Coverage == 1 || settings.NanPolicy == NanPolicy.Omit);
    }
}
