using static Dak.Native.Boundary;

namespace Dak.Native;

/// <summary>The paper's theory and examples.</summary>
internal static unsafe class PlanningExports
{
    [UnmanagedCallersOnly(EntryPoint = "dak_null_covariance")]
    public static Status Covariance(long n, ArrayData** result) => Produce(null, result, n, &ArrayData.Covariance);

    [UnmanagedCallersOnly(EntryPoint = "dak_expected_scan")]
    public static Status ExpectedScan(long n, long location, double delta, ExpectedScanData** result) =>
        Produce(null, result, (n, location, delta), &ExpectedScanData.Run);

    [UnmanagedCallersOnly(EntryPoint = "dak_signal_factor")]
    public static Status Signal(byte* change, double* sizes, long count, long n, double* delta) =>
        Compute(null, delta, new Plain<(Block<byte>, Block<double>, long), double>(
            (Text(change), new(sizes, sizes == null ? 0 : count), n), &SignalFactor.Run));

    [UnmanagedCallersOnly(EntryPoint = "dak_power")]
    public static Status Power(Study* study, long d, Options* options, PowerData** result) =>
        Produce(options, result, new OnStudy<long, PowerData>(study, d, &PowerData.Run));

    [UnmanagedCallersOnly(EntryPoint = "dak_dimension_needed")]
    public static Status DimensionNeeded(Study* study, double power, Options* options, long* d) =>
        Compute(options, d, new OnStudy<double, long>(study, power, &PowerData.DimensionNeeded));

    [UnmanagedCallersOnly(EntryPoint = "dak_monitor_bounds")]
    public static Status MonitorBounds(double detection, double sigmaRatio, Options* options, MonitorBoundsData** result) =>
        Produce(options, result, (detection, sigmaRatio), &MonitorBoundsData.Run);

    [UnmanagedCallersOnly(EntryPoint = "dak_simulate")]
    public static Status Simulate(byte* example, long n, long d, long location, Options* options, ArrayData** result) =>
        Produce(options, result, (Text(example), n, d, location), &Examples.Simulate);

    private readonly struct OnStudy<TIn, TOut>(
        Study* given, TIn input, delegate*<ref Call, in Options, (Study, TIn), out TOut, bool> body) : IOperation<TOut>
        where TOut : unmanaged
    {
        public bool Run(ref Call call, in Options options, out TOut result)
        {
            result = default;
            return (given != null || call.Refuse("the study pointer is null"))
                && TryRead(ref call, given, new Study(), FirstStudySize, "study", out Study study)
                && body(ref call, in options, (study, input), out result);
        }
    }
}
