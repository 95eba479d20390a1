using Dak.Core.Scan;

namespace Dak.Core.Layouts;

[Exported("dak_expected_scan_result")]
internal struct ExpectedScanLayout
{
    [OnlyInC]
    public long Count;

    [Length(nameof(Count))]
    public Address<long> Splits;

    /// <summary>Lambda</summary>
    [Length(nameof(Count))]
    public Address<double> Shape;

    /// <summary>Lambda times delta</summary>
    [Length(nameof(Count))]
    public Address<double> Mean;

    /// <summary>1 less the largest Lambda away from the change</summary>
    public double Gap;
}

/// <summary>A planned study, with its defaults.</summary>
[Exported("dak_study")]
internal struct StudyLayout()
{
    /// <summary>set by dak_study_init</summary>
    [OnlyInC]
    public long Size = Unsafe.SizeOf<StudyLayout>();

    public long N = 40, Location = 15;
    public double Delta = 0;

    /// <summary>the null scale; unset, that of independent continuous coordinates</summary>
    public double Sigma = Options.Unset;

    /// <summary>on d Var W(t); 16, which holds for any independent coordinates</summary>
    public double VarianceBound = 16;
}

[Exported("dak_power_result")]
internal struct PowerLayout
{
    /// <summary>local power, under the Gaussian null law</summary>
    public double Power;

    /// <summary>the paper's lower bound on the power of its test</summary>
    public double PowerBound;

    /// <summary>its lower bound on the chance that raw_location is exact</summary>
    public double LocalizationBound;

    public double Sigma;
}

[Exported("dak_monitor_bounds_result")]
internal struct MonitorBoundsLayout
{
    public double RunLengthLower, RunLengthUpper;
    public double DelayUpper;
    public double WorstDelayLower, WorstDelayUpper;

    /// <summary>the chance that a window wholly after the change alarms</summary>
    public double Exceedance;
}
