using Dak.Core.Scan;

namespace Dak.Core.Layouts;

[Exported("dak_scan_result")]
internal struct ScanLayout
{
    public long Rows, Columns;

    /// <summary>rows - 3</summary>
    [OnlyInC]
    public long Count;

    /// <summary>2 to rows - 2</summary>
    [Length(nameof(Count))]
    public Address<long> Splits;

    /// <summary>W at each split</summary>
    [Length(nameof(Count))]
    public Address<double> Statistic;

    /// <summary>W over its standard deviation under permutation</summary>
    [Length(nameof(Count))]
    public Address<double> Z;

    /// <summary>argmax z</summary>
    public Optional Location;

    /// <summary>argmax W, the paper's estimate</summary>
    public Optional RawLocation;

    /// <summary>the permutation-whitened scale</summary>
    public double Sigma;

    /// <summary>the estimated signal factor: W at the location</summary>
    public double Delta;
}

[Exported("dak_test_result")]
internal struct TestLayout
{
    public double Statistic, PValue, CriticalValue;
    public Flag Reject;
    public Optional Location;
    public double Sigma;
    public Method Method;
    public double Alpha;

    /// <summary>drawn; 0 for the Gaussian methods</summary>
    public long Permutations;

    /// <summary>-1 unless the method is HAC</summary>
    public Optional Bandwidth;

    public long MaxLag;
    public Address<ScanLayout> Scan;

    /// <summary>independent, or dependent if the answer is from detect's model</summary>
    public Serial Serial;
}

[Exported("dak_segment_result")]
internal struct SegmentLayout
{
    public long Rows;

    [OnlyInC]
    public long Count;

    [Length(nameof(Count))]
    public Address<long> Locations;

    /// <summary>rows, or 512 if there are more</summary>
    [OnlyInC]
    public long Side;

    /// <summary>side x side: the pair matrix, averaged over runs of rows past 512</summary>
    [Length(nameof(Side), nameof(Side))]
    public Address<double> Distances;

    /// <summary>independent, or dependent if the answer is from detect's model</summary>
    public Serial Serial;
}

[Exported("dak_confidence_set_result")]
internal struct ConfidenceSetLayout
{
    [OnlyInC]
    public long Count;

    [Length(nameof(Count))]
    public Address<long> Locations;

    public double Level;

    /// <summary>independent, or dependent if the answer is from detect's model</summary>
    public Serial Serial;
}

[Exported("dak_contributions_result")]
internal struct ContributionsLayout
{
    public Optional Location;

    /// <summary>columns</summary>
    [OnlyInC]
    public long Count;

    /// <summary>each column's own W; their mean is W</summary>
    [Length(nameof(Count))]
    public Address<double> Values;

    /// <summary>P(after &gt; before) - P(after &lt; before)</summary>
    [Length(nameof(Count))]
    public Address<double> Shift;

    /// <summary>the sign of the shift</summary>
    [Length(nameof(Count))]
    public Address<long> Direction;

    /// <summary>1 if the spread clearly grew, -1 if it clearly shrank, and otherwise 0</summary>
    [Length(nameof(Count))]
    public Address<long> Spread;

    /// <summary>each column's mean</summary>
    [Length(nameof(Count))]
    public Address<double> Averages;

    /// <summary>its mean after the location, less its mean before</summary>
    [Length(nameof(Count))]
    public Address<double> Differences;

    /// <summary>of no shift and no change of spread; NaN if a side has no value</summary>
    [Length(nameof(Count))]
    public Address<double> PValues;

    /// <summary>the least false discovery rate at which it would be listed</summary>
    [Length(nameof(Count))]
    public Address<double> QValues;

    /// <summary>independent or dependent: how the p-values take the rows</summary>
    public Serial Serial;

    /// <summary>of the usual column, if the rows are dependent; otherwise 0</summary>
    public double Autocorrelation;

    /// <summary>chance may have chosen the location, so the p-values allow for every split</summary>
    public Flag Sought;
}

[Exported("dak_two_sample_result")]
internal struct TwoSampleLayout
{
    /// <summary>W between the groups</summary>
    public double Discrepancy;

    /// <summary>its z</summary>
    public double Statistic;

    public double PValue, CriticalValue;
    public Flag Reject;
    public double Alpha;
    public long Permutations;

    /// <summary>independent, or dependent if the answer is from detect's model</summary>
    public Serial Serial;
}

[Exported("dak_accumulator_info")]
internal struct AccumulatorInfoLayout
{
    public long Rows, Columns;
    public Ties Ties;
    public NanPolicy NanPolicy;
}
