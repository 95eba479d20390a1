using Dak.Core.Layouts;
using Dak.Core.Scan;

namespace Dak;

/// <summary>The mean of the scan under a change.</summary>
public sealed class ExpectedScanResult
{
    internal ExpectedScanResult(ExpectedScanLayout layout)
    {
        Splits = layout.Splits.ToArray(layout.Count);
        Shape = layout.Shape.ToArray(layout.Count);
        Mean = layout.Mean.ToArray(layout.Count);
        Gap = layout.Gap;
    }

    /// <summary>2 to N - 2.</summary>
    public IReadOnlyList<long> Splits { get; }

    /// <summary>Lambda at each split.</summary>
    public IReadOnlyList<double> Shape { get; }

    /// <summary>Lambda times delta.</summary>
    public IReadOnlyList<double> Mean { get; }

    /// <summary>1 less the largest Lambda away from the change.</summary>
    public double Gap { get; }
}

/// <summary>What a test can expect.</summary>
public sealed class PowerResult
{
    internal PowerResult(PowerLayout layout)
    {
        Power = layout.Power;
        PowerBound = layout.PowerBound;
        LocalizationBound = layout.LocalizationBound;
        Sigma = layout.Sigma;
    }

    /// <summary>The local power, under the Gaussian null law.</summary>
    public double Power { get; }

    /// <summary>The paper's lower bound on the power of its test.</summary>
    public double PowerBound { get; }

    /// <summary>Its lower bound on the chance that the raw location is exact.</summary>
    public double LocalizationBound { get; }

    /// <summary>The null scale that was used.</summary>
    public double Sigma { get; }
}

/// <summary>The paper's bounds for its monitor.</summary>
public sealed class MonitorBoundsResult
{
    internal MonitorBoundsResult(MonitorBoundsLayout layout)
    {
        RunLengthLower = layout.RunLengthLower;
        RunLengthUpper = layout.RunLengthUpper;
        DelayUpper = layout.DelayUpper;
        WorstDelayLower = layout.WorstDelayLower;
        WorstDelayUpper = layout.WorstDelayUpper;
        Exceedance = layout.Exceedance;
    }

    /// <summary>On the mean run length, from below.</summary>
    public double RunLengthLower { get; }

    /// <summary>On the mean run length, from above.</summary>
    public double RunLengthUpper { get; }

    /// <summary>On the conditional delay.</summary>
    public double DelayUpper { get; }

    /// <summary>On the worst-case delay, from below.</summary>
    public double WorstDelayLower { get; }

    /// <summary>On the worst-case delay, from above.</summary>
    public double WorstDelayUpper { get; }

    /// <summary>The chance that a window wholly after the change alarms.</summary>
    public double Exceedance { get; }
}
