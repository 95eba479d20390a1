using System.Diagnostics.CodeAnalysis;
using Dak.Core.Numerics;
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
    double Coverage = 1,
    ToldPeriods Periods = default)
{
    public bool IsSelfCalibrating => Method == Method.Permutation;

    public bool IsAdaptive => Method == Method.Adaptive;

    public bool IsGaussian => Method is Method.Hac or Method.Whitened;
}

/// <summary>The periods of an adaptive monitor's seasons, in rows. Unless they are told, they are sought.</summary>
internal struct ToldPeriods
{
    private readonly int count;
    private Values values;

    public ToldPeriods(ReadOnlySpan<double> periods)
    {
        AreTold = true;
        count = periods.Length;
        periods.CopyTo(values);
    }

    public bool AreTold { get; }

    [UnscopedRef]
    public readonly ReadOnlySpan<double> Items => values[..count];

    public readonly double Longest => count == 0 ? 0 : Vectors.Largest(Items);

    [InlineArray(Limits.Periods)]
    private struct Values
    {
        private double first;
    }
}
