using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Platform;

namespace Dak;

/// <summary>The methods that take a whole data set. Bad input throws a <see cref="DakException"/>.</summary>
public static unsafe class ChangePoints
{
    /// <summary>Finds the abrupt changes in a series, whose rows may be correlated, drift or follow a season.</summary>
    public static DetectResult Detect(Observations x, DakOptions? options = null) =>
        Managed.Run(options, x, &DetectMethod.Perform, (DetectLayout layout) => new DetectResult(layout));

    /// <summary>
    /// As <see cref="Detect"/>, with a time for each row. Neighbours with equal times are taken together.
    /// </summary>
    public static DetectResult DetectReplicates(Observations x, ReadOnlySpan<long> times, DakOptions? options = null)
    {
        fixed (byte* data = &x.GetPinnableReference())
        fixed (long* stamps = times)
        {
            (MatrixView, Block<long>) given = (x.At(data), new Block<long>(stamps, times.Length));
            return Managed.Run(
                options,
                (call, core) => ReplicatesMethod.Perform(call, core, given),
                layout => new DetectResult(layout));
        }
    }

    /// <summary>
    /// What the changes that were <paramref name="found"/> in x did to each column. Give the same times.
    /// </summary>
    public static EffectsResult Effects(Observations x, DetectResult found, DakOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(found);
        fixed (byte* data = &x.GetPinnableReference())
        {
            MatrixView matrix = x.At(data);
            return Managed.Run(
                options,
                (call, core) => EffectsMethod.Perform(call, core, (matrix, found.ToCore(call))),
                layout => new EffectsResult(layout));
        }
    }

    /// <summary>Finds the changes in each of many series, with the false discovery rate held over them all.</summary>
    /// <param name="x">Its columns are the series, unless there are ends.</param>
    /// <param name="ends">For series that are stacked, the number of rows up to the end of each.</param>
    /// <param name="options">Their times and known changes go by the rows of x.</param>
    public static DetectEachResult DetectEach(
        Observations x, ReadOnlySpan<long> ends = default, DakOptions? options = null)
    {
        fixed (byte* data = &x.GetPinnableReference())
        fixed (long* first = ends)
        {
            (MatrixView, Block<long>) given = (x.At(data), new Block<long>(first, ends.Length));
            return Managed.Run(
                options,
                (call, core) => DetectEachMethod.Perform(call, core, given),
                layout => new DetectEachResult(layout));
        }
    }

    /// <summary>Scans every split for a change in the distributions of the columns.</summary>
    public static ScanResult Scan(Observations x, DakOptions? options = null) =>
        Managed.Run(options, x, &ScanMethod.Perform, (ScanLayout layout) => new ScanResult(layout));

    /// <summary>Tests for a change, and locates it.</summary>
    public static TestResult Test(Observations x, DakOptions? options = null) =>
        Managed.Run(options, x, &TestMethod.Perform, (TestLayout layout) => new TestResult(layout));

    /// <summary>Finds several changes.</summary>
    public static SegmentResult Segment(Observations x, DakOptions? options = null) =>
        Managed.Run(options, x, &SegmentMethod.Perform, (SegmentLayout layout) => new SegmentResult(layout));

    /// <summary>The splits at which neither side shows a change.</summary>
    public static ConfidenceSetResult ConfidenceSet(Observations x, DakOptions? options = null) => Managed.Run(
        options, x, &ConfidenceSetMethod.Perform, (ConfidenceSetLayout layout) => new ConfidenceSetResult(layout));

    /// <summary>Each column's own statistic and test at a location, by default the scan's.</summary>
    public static ContributionsResult Contributions(
        Observations x, long? location = null, DakOptions? options = null) => Managed.Run(
        At(location, options),
        x,
        &ContributionsMethod.Perform,
        (ContributionsLayout layout) => new ContributionsResult(layout));

    /// <summary>Compares the first <paramref name="location"/> rows with the rest.</summary>
    public static TwoSampleResult TwoSample(Observations x, long location, DakOptions? options = null) => Managed.Run(
        At(location, options), x, &TwoSampleMethod.Perform, (TwoSampleLayout layout) => new TwoSampleResult(layout));

    /// <summary>The 1 - alpha quantile of the maximum of the scan's Gaussian limit for n rows.</summary>
    public static double CriticalValue(long n, double alpha) =>
        Managed.Run(null, (call, _) => PlanningMethods.CriticalValue(call, n, alpha), value => value);

    private static DakOptions At(long? location, DakOptions? options) =>
        (options ?? new()) with { Location = location };
}
