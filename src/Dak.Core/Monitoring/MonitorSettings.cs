using Dak.Core.Platform;

namespace Dak.Core.Monitoring;

/// <summary>All that decides a monitor's alarms.</summary>
/// <param name="Window">Zero until the first row, for an adaptive monitor.</param>
/// <param name="Columns">Zero until the first row, for a monitor without a reference.</param>
/// <param name="Threshold">NaN for the permutation method, which compares a p-value with 1 / arl.</param>
/// <param name="Coverage">The coverage of the reference: 1 without gaps.</param>
internal readonly record struct MonitorSettings(
    Method Method,
    Ties Ties,
    NanPolicy NanPolicy,
    long Window,
    long Columns,
    double Arl,
    long Seed,
    double Threshold = double.NaN,
    double Sigma = double.NaN,
    double Coverage = 1)
{
    public bool IsSelfCalibrating => Method == Method.Permutation;

    public bool IsAdaptive => Method == Method.Adaptive;

    public bool IsGaussian => Method is Method.Hac or Method.Whitened;
}

/// <summary>A calibration: settings that are kept.</summary>
internal struct KeptSettings(MonitorSettings settings) : IStored
{
    public StoredHeader Header = new(Kind);
    public readonly MonitorSettings Settings = settings;

    public static StoredKind Kind => StoredKind.Calibration;
}
