using static Dak.Native.Boundary;

namespace Dak.Native;

/// <summary>The methods that take a whole matrix.</summary>
internal static unsafe class OfflineExports
{
    [UnmanagedCallersOnly(EntryPoint = "dak_scan")]
    public static Status Scan(MatrixView* x, Options* options, ScanData** result) =>
        Produce(options, result, new Source(View(x)), &ScanData.Run);

    [UnmanagedCallersOnly(EntryPoint = "dak_test")]
    public static Status Test(MatrixView* x, Options* options, TestData** result) =>
        Produce(options, result, new Source(View(x)), &ChangeTest.Run);

    [UnmanagedCallersOnly(EntryPoint = "dak_segment")]
    public static Status Segment(MatrixView* x, Options* options, SegmentData** result) =>
        Produce(options, result, new Source(View(x)), &SegmentData.Run);

    [UnmanagedCallersOnly(EntryPoint = "dak_confidence_set")]
    public static Status ConfidenceSet(MatrixView* x, Options* options, ConfidenceSetData** result) =>
        Produce(options, result, new Source(View(x)), &ConfidenceSetData.Run);

    [UnmanagedCallersOnly(EntryPoint = "dak_contributions")]
    public static Status Contributions(MatrixView* x, Options* options, ContributionsData** result) =>
        Produce(options, result, new Source(View(x)), &ContributionsData.Run);

    [UnmanagedCallersOnly(EntryPoint = "dak_two_sample")]
    public static Status TwoSample(MatrixView* x, Options* options, TwoSampleData** result) =>
        Produce(options, result, new Source(View(x)), &TwoSampleData.Run);

    [UnmanagedCallersOnly(EntryPoint = "dak_critical_value")]
    public static Status CriticalValue(long n, double alpha, Options* options, double* value) =>
        Compute(options, value, new Plain<(long, double), double>((n, alpha), &GaussianLimit.CriticalValue));
}
