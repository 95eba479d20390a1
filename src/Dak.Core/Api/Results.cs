using Dak.Core;

namespace Dak;

/// <summary>A scan. A location is the number of rows before the change, and null when there is nothing to find.</summary>
public sealed class ScanResult
{
    internal ScanResult(ScanData data)
    {
        Rows = data.Rows;
        Columns = data.Columns;
        Splits = data.Splits.ToArray(data.Count);
        Statistic = data.Statistic.ToArray(data.Count);
        Z = data.Z.ToArray(data.Count);
        Location = Managed.Present(data.Location);
        RawLocation = Managed.Present(data.RawLocation);
        Sigma = data.Sigma;
        Delta = data.Delta;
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
    internal TestResult(TestData data)
    {
        Statistic = data.Statistic;
        PValue = data.PValue;
        CriticalValue = data.CriticalValue;
        Reject = data.Reject != 0;
        Location = Managed.Present(data.Location);
        Sigma = data.Sigma;
        Method = data.Method;
        Alpha = data.Alpha;
        Permutations = data.Permutations;
        Bandwidth = Managed.Present(data.Bandwidth);
        MaxLag = data.MaxLag;
        Scan = new ScanResult(data.Scan.Read(1)[0]);
    }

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
    internal SegmentResult(SegmentData data)
    {
        Rows = data.Rows;
        Locations = data.Locations.ToArray(data.Count);
        Distances = data.Distances.ToArray(data.Side * data.Side);
    }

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
    internal ConfidenceSetResult(ConfidenceSetData data)
    {
        Locations = data.Locations.ToArray(data.Count);
        Level = data.Level;
    }

    /// <summary>Empty when one change does not explain the data.</summary>
    public IReadOnlyList<long> Locations { get; }

    /// <summary>The least coverage.</summary>
    public double Level { get; }
}

/// <summary>Each column's part in a change.</summary>
public sealed class ContributionsResult
{
    internal ContributionsResult(ContributionsData data)
    {
        Location = Managed.Present(data.Location);
        Values = data.Values.ToArray(data.Count);
        Shift = data.Shift.ToArray(data.Count);
        Direction = data.Direction.ToArray(data.Count);
    }

    /// <summary>The split.</summary>
    public long? Location { get; }

    /// <summary>Each column's own W. Their mean is W.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>P(after &gt; before) - P(after &lt; before).</summary>
    public IReadOnlyList<double> Shift { get; }

    /// <summary>The sign of the shift.</summary>
    public IReadOnlyList<long> Direction { get; }
}

/// <summary>A comparison of two groups.</summary>
public sealed class TwoSampleResult
{
    internal TwoSampleResult(TwoSampleData data)
    {
        Discrepancy = data.Discrepancy;
        Statistic = data.Statistic;
        PValue = data.PValue;
        CriticalValue = data.CriticalValue;
        Reject = data.Reject != 0;
        Alpha = data.Alpha;
        Permutations = data.Permutations;
    }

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
