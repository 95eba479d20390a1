using Dak.Core.Adaptive;
using Dak.Core.Monitoring;
using Dak.Core.Platform;
using Dak.Core.Streams;

namespace Dak.Core.Storage;

/// <summary>The words with which a saved calibration and a saved monitor both begin.</summary>
internal static class SettingsFormat
{
    // In place of the number of periods.
    private const long Sought = -1;

    /// <summary>The first that can hold them.</summary>
    public static uint VersionFor(in MonitorSettings settings, in Heading heading) =>
        settings.IsAdaptive || !heading.IsEmpty ? Envelope.ThirdVersion
        : settings.Coverage != 1 ? Envelope.SecondVersion
        : Envelope.FirstVersion;

    public static void Write(ref Payload payload, in MonitorSettings settings, in Heading heading)
    {
        payload.Write((long)settings.Method);
        payload.Write((long)settings.Ties);
        payload.Write((long)settings.NanPolicy);
        payload.Write(settings.Window);
        payload.Write(settings.Columns);
        payload.Write(settings.Arl);
        payload.Write(settings.Threshold);
        payload.Write(settings.Sigma);
        payload.Write(settings.Seed);
        if (payload.Version >= Envelope.SecondVersion)
        {
            payload.Write(settings.Coverage);
        }

        if (payload.Version >= Envelope.ThirdVersion)
        {
            payload.Write(settings.Periods.AreTold ? settings.Periods.Items.Length : Sought);
            payload.Write(settings.Periods.Items);
            HeadingFormat.Write(ref payload, heading);
        }
    }

    /// <summary>Up to the heading. Fails unless Dak could have written them.</summary>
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
        long count = payload.Version >= Envelope.ThirdVersion ? payload.ReadInteger() : Sought;
        if (count != Sought)
        {
            Span<double> periods = stackalloc double[(int)Math.Clamp(count, 0, Limits.Periods)];
            payload.Read(periods);
            settings = settings with { Periods = new ToldPeriods(periods) };
            isKnown &= settings.IsAdaptive && count == periods.Length;
            foreach (double period in periods)
            {
                isKnown &= period is >= 2 and <= Limits.ToldPeriod;
            }
        }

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
            bool isWindow = settings.Window is >= Watch.WarmUp and <= Limits.Window;
            return (settings.Columns == 0 ? settings.Window == 0 : isWindow) && settings.Columns <= Limits.LongColumns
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
