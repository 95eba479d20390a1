using Dak.Core;

namespace Dak;

/// <summary>The methods that take a whole data set. Bad input throws a <see cref="DakException"/>.</summary>
public static unsafe class ChangePoints
{
    /// <summary>Scans every split for a change in the distributions of the columns.</summary>
    public static ScanResult Scan(Observations x, DakOptions? options = null) =>
        Managed.Run(options, x, &ScanData.Run, (ScanData data) => new ScanResult(data));

    /// <summary>Tests for a change, and locates it.</summary>
    public static TestResult Test(Observations x, DakOptions? options = null) =>
        Managed.Run(options, x, &ChangeTest.Run, (TestData data) => new TestResult(data));

    /// <summary>Finds several changes.</summary>
    public static SegmentResult Segment(Observations x, DakOptions? options = null) =>
        Managed.Run(options, x, &SegmentData.Run, (SegmentData data) => new SegmentResult(data));

    /// <summary>The splits at which neither side shows a change.</summary>
    public static ConfidenceSetResult ConfidenceSet(Observations x, DakOptions? options = null) =>
        Managed.Run(options, x, &ConfidenceSetData.Run, (ConfidenceSetData data) => new ConfidenceSetResult(data));

    /// <summary>Each column's own statistic at a location, by default the scan's.</summary>
    public static ContributionsResult Contributions(Observations x, long? location = null, DakOptions? options = null) =>
        Managed.Run((options ?? new()) with { Location = location }, x, &ContributionsData.Run, (ContributionsData data) =>
            new ContributionsResult(data));

    /// <summary>Compares the first <paramref name="location"/> rows with the rest.</summary>
    public static TwoSampleResult TwoSample(Observations x, long location, DakOptions? options = null) =>
        Managed.Run((options ?? new()) with { Location = location }, x, &TwoSampleData.Run, (TwoSampleData data) =>
            new TwoSampleResult(data));

    /// <summary>The 1 - alpha quantile of the maximum of the scan's Gaussian limit for n rows.</summary>
    public static double CriticalValue(long n, double alpha) =>
        Managed.Run(null, (n, alpha), &GaussianLimit.CriticalValue, (double value) => value);
}
