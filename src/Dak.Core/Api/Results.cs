using Dak.Core.Layouts;
using Dak.Core.Scan;

namespace Dak;

/// <summary>
/// A scan. A location is the number of rows before the change, and null when there is nothing to find.
/// </summary>
public sealed class ScanResult
{
    internal ScanResult(ScanLayout layout)
    {
        Rows = layout.Rows;
        Columns = layout.Columns;
        Splits = layout.Splits.ToArray(layout.Count);
        Statistic = layout.Statistic.ToArray(layout.Count);
        Z = layout.Z.ToArray(layout.Count);
        Location = layout.Location.Value;
        RawLocation = layout.RawLocation.Value;
        Sigma = layout.Sigma;
        Delta = layout.Delta;
    }

    /// <summary>The number of observations.</summary>
    public long Rows { get; }

    /// <summary>The number of coordinates.</summary>
    public long Columns { get; }

    /// <summary>2 to N - 2.</summary>
    public IReadOnlyList<long> Splits { get; }

    /// <summary>W at each split.</summary>
    public IReadOnlyList<double> Statistic { get; }

    /// <summary>W over its standard deviation under permutation.</summary>
    public IReadOnlyList<double> Z { get; }

    /// <summary>The split with the largest z.</summary>
    public long? Location { get; }

    /// <summary>The split with the largest W: the paper's estimate.</summary>
    public long? RawLocation { get; }

    /// <summary>The permutation-whitened scale.</summary>
    public double Sigma { get; }

    /// <summary>The estimated signal factor.</summary>
    public double Delta { get; }
}

/// <summary>A test for one change.</summary>
public sealed class TestResult
{
    internal TestResult(TestLayout layout)
    {
        Statistic = layout.Statistic;
        PValue = layout.PValue;
        CriticalValue = layout.CriticalValue;
        Reject = layout.Reject.Value;
        Location = layout.Location.Value;
        Sigma = layout.Sigma;
        Method = layout.Method;
        Alpha = layout.Alpha;
        Permutations = layout.Permutations;
        Bandwidth = layout.Bandwidth.Value;
        MaxLag = layout.MaxLag;
        Scan = new ScanResult(layout.Scan.Single);
        Serial = layout.Serial;
    }

    /// <summary>Independent, or dependent if the answer is from the model of detection.</summary>
    public Serial Serial { get; }

    /// <summary>The largest z, or the largest studentized W.</summary>
    public double Statistic { get; }

    /// <summary>The p-value.</summary>
    public double PValue { get; }

    /// <summary>A statistic above it rejects.</summary>
    public double CriticalValue { get; }

    /// <summary>Whether the test rejects.</summary>
    public bool Reject { get; }

    /// <summary>The best split, whether or not the test rejects.</summary>
    public long? Location { get; }

    /// <summary>The HAC scale for that method, and otherwise the whitened one.</summary>
    public double Sigma { get; }

    /// <summary>The null law.</summary>
    public Method Method { get; }

    /// <summary>The level.</summary>
    public double Alpha { get; }

    /// <summary>The random orders drawn.</summary>
    public long Permutations { get; }

    /// <summary>The lags of the HAC scale.</summary>
    public long? Bandwidth { get; }

    /// <summary>Rows further apart were taken as independent.</summary>
    public long MaxLag { get; }

    /// <summary>The scan that was tested.</summary>
    public ScanResult Scan { get; }
}

/// <summary>Several changes.</summary>
public sealed class SegmentResult
{
    internal SegmentResult(SegmentLayout layout)
    {
        Rows = layout.Rows;
        Locations = layout.Locations.ToArray(layout.Count);
        Distances = layout.Distances.ToArray(layout.Side * layout.Side);
        Serial = layout.Serial;
    }

    /// <inheritdoc cref="TestResult.Serial"/>
    public Serial Serial { get; }

    /// <summary>The number of observations.</summary>
    public long Rows { get; }

    /// <summary>The changes, in order.</summary>
    public IReadOnlyList<long> Locations { get; }

    /// <summary>The square pair matrix D, row by row, averaged down to 512 x 512 for longer data.</summary>
    public IReadOnlyList<double> Distances { get; }
}

/// <summary>The splits that could be the one change.</summary>
public sealed class ConfidenceSetResult
{
    internal ConfidenceSetResult(ConfidenceSetLayout layout)
    {
        Locations = layout.Locations.ToArray(layout.Count);
        Level = layout.Level;
        Serial = layout.Serial;
    }

    /// <inheritdoc cref="TestResult.Serial"/>
    public Serial Serial { get; }

    /// <summary>Empty when one change does not explain the data.</summary>
    public IReadOnlyList<long> Locations { get; }

    /// <summary>The least coverage.</summary>
    public double Level { get; }
}

/// <summary>Each column's part in a change.</summary>
public sealed class ContributionsResult
{
    internal ContributionsResult(ContributionsLayout layout)
    {
        Location = layout.Location.Value;
        Values = layout.Values.ToArray(layout.Count);
        Shift = layout.Shift.ToArray(layout.Count);
        Direction = layout.Direction.ToArray(layout.Count);
        Spread = layout.Spread.ToArray(layout.Count);
        Averages = layout.Averages.ToArray(layout.Count);
        Differences = layout.Differences.ToArray(layout.Count);
        PValues = layout.PValues.ToArray(layout.Count);
        QValues = layout.QValues.ToArray(layout.Count);
        Serial = layout.Serial;
        Autocorrelation = layout.Autocorrelation;
        Sought = layout.Sought.Value;
    }

    /// <summary>The split.</summary>
    public long? Location { get; }

    /// <summary>Each column's own W. Their mean is W.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>P(after &gt; before) - P(after &lt; before).</summary>
    public IReadOnlyList<double> Shift { get; }

    /// <summary>The sign of the shift.</summary>
    public IReadOnlyList<long> Direction { get; }

    /// <summary>1 if the spread clearly grew, -1 if it clearly shrank, and otherwise 0.</summary>
    public IReadOnlyList<long> Spread { get; }

    /// <summary>Each column's mean.</summary>
    public IReadOnlyList<double> Averages { get; }

    /// <summary>Its mean after the split, less its mean before.</summary>
    public IReadOnlyList<double> Differences { get; }

    /// <summary>Of no shift and no change of spread. NaN if a side has no value.</summary>
    public IReadOnlyList<double> PValues { get; }

    /// <summary>The least false discovery rate at which it would be listed.</summary>
    public IReadOnlyList<double> QValues { get; }

    /// <summary>Whether the p-values take the rows as independent or as dependent.</summary>
    public Serial Serial { get; }

    /// <summary>Of the usual column, if the rows are dependent. Otherwise it is 0.</summary>
    public double Autocorrelation { get; }

    /// <summary>Chance may have chosen the split, so the p-values allow for every split.</summary>
    public bool Sought { get; }
}

/// <summary>A comparison of two groups.</summary>
public sealed class TwoSampleResult
{
    internal TwoSampleResult(TwoSampleLayout layout)
    {
        Discrepancy = layout.Discrepancy;
        Statistic = layout.Statistic;
        PValue = layout.PValue;
        CriticalValue = layout.CriticalValue;
        Reject = layout.Reject.Value;
        Alpha = layout.Alpha;
        Permutations = layout.Permutations;
        Serial = layout.Serial;
    }

    /// <inheritdoc cref="TestResult.Serial"/>
    public Serial Serial { get; }

    /// <summary>W between the groups.</summary>
    public double Discrepancy { get; }

    /// <summary>Its z.</summary>
    public double Statistic { get; }

    /// <summary>The p-value.</summary>
    public double PValue { get; }

    /// <summary>A statistic above it rejects.</summary>
    public double CriticalValue { get; }

    /// <summary>Whether the test rejects.</summary>
    public bool Reject { get; }

    /// <summary>The level.</summary>
    public double Alpha { get; }

    /// <summary>The random orders drawn.</summary>
    public long Permutations { get; }
}
