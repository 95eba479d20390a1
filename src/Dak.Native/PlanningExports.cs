using Dak.Core.Data;
using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Platform;
using Dak.Core.Theory;
using static Dak.Native.Arguments;
using static Dak.Native.Boundary;

namespace Dak.Native;

/// <summary>The paper's theory and examples.</summary>
internal static unsafe class PlanningExports
{
    [UnmanagedCallersOnly(EntryPoint = "core_dak_critical_value")]
    public static Status CriticalValue(long n, double alpha, Options* options, double* value)
    {
        return Compute(options, value, (n, alpha), &Run);

        static double Run(Call call, in Options _, (long N, double Alpha) given) =>
            PlanningMethods.CriticalValue(call, given.N, given.Alpha);
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_null_covariance")]
    public static Status Covariance(long n, ArrayLayout** result) => Produce(result, n, &PlanningMethods.Covariance);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_expected_scan")]
    public static Status ExpectedScan(long n, long location, double delta, ExpectedScanLayout** result)
    {
        return Produce(result, (n, location, delta), &Run);

        static ExpectedScanLayout Run(Call call, (long N, long Location, double Delta) given) =>
            PlanningMethods.Expectation(call, given.N, given.Location, given.Delta);
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_signal_factor")]
    public static Status Signal(byte* change, double* sizes, long count, long n, double* delta)
    {
        return Compute(null, delta, (Utf8(change), new Block<double>(sizes, sizes == null ? 0 : count), n), &Run);

        static double Run(Call call, in Options _, (Block<byte> Change, Block<double> Sizes, long N) given) =>
            PlanningMethods.Signal(call, given.Change.Span, given.Sizes, given.N);
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_power")]
    public static Status Power(nint study, long d, Options* options, PowerLayout** result)
    {
        return Produce(options, result, (study, d), &Run);

        static PowerLayout Run(Call call, in Options options, (nint Study, long D) given) =>
            PowerMethods.Power(call, options, ReadStudy(call, given.Study), given.D);
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_dimension_needed")]
    public static Status DimensionNeeded(nint study, double power, Options* options, long* d)
    {
        return Compute(options, d, (study, power), &Run);

        static long Run(Call call, in Options options, (nint Study, double Power) given) =>
            PowerMethods.DimensionNeeded(call, options, ReadStudy(call, given.Study), given.Power);
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_monitor_bounds")]
    public static Status Bounds(double detection, double sigmaRatio, Options* options, MonitorBoundsLayout** result)
    {
        return Produce(options, result, (detection, sigmaRatio), &Run);

        static MonitorBoundsLayout Run(Call call, in Options options, (double Detection, double SigmaRatio) given) =>
            PowerMethods.Bounds(call, options, given.Detection, given.SigmaRatio);
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_simulate")]
    public static Status Simulate(byte* example, long n, long d, long location, Options* options, ArrayLayout** result)
    {
        return Produce(options, result, (Utf8(example), n, d, location), &Run);

        static ArrayLayout Run(Call call, in Options options, (Block<byte> Name, long N, long D, long At) given) =>
            PlanningMethods.Simulate(call, options, given.Name.Span, given.N, given.D, given.At);
    }

    private static StudyLayout ReadStudy(Call call, nint study) => SizedStruct.Read(call, "study", (StudyLayout*)study);
}
