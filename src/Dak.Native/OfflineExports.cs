using Dak.Core.Inference;
using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Platform;
using Dak.Core.Scan;
using static Dak.Native.Arguments;
using static Dak.Native.Boundary;

namespace Dak.Native;

/// <summary>The methods that take a whole matrix.</summary>
internal static unsafe class OfflineExports
{
    [UnmanagedCallersOnly(EntryPoint = "core_dak_detect")]
    public static Status Detect(MatrixLayout* x, Options* options, DetectLayout** result) =>
        Produce(options, result, new Source(View(x)), &DetectMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_detect_replicates")]
    public static Status DetectReplicates(MatrixLayout* x, long* times, Options* options, DetectLayout** result) =>
        Produce(options, result, (View(x), new Block<long>(times, View(x).Rows)), &ReplicatesMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_detect_effects")]
    public static Status Effects(MatrixLayout* x, DetectLayout* found, Options* options, EffectsLayout** result) =>
        Produce(options, result, (View(x), found == null ? default : *found), &EffectsMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_detect_each")]
    public static Status DetectEach(
        MatrixLayout* x, long* ends, long count, Options* options, DetectEachLayout** result) =>
        Produce(options, result, (View(x), new Block<long>(ends, count)), &DetectEachMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_describe_changes")]
    public static Status DescribeChanges(
        MatrixLayout* x, long* locations, ChangeKind* kinds, long count, Options* options,
        DescribeChangesLayout** result) => Produce(
        options, result, new GivenChanges(View(x), new(locations, count), new(kinds, count)), &DescribeMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_choose_columns")]
    public static Status ChooseColumns(MatrixLayout* x, long total, Options* options, ChooseColumnsLayout** result) =>
        Produce(options, result, (View(x), total), &ChooseColumnsMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_scan")]
    public static Status Scan(MatrixLayout* x, Options* options, ScanLayout** result) =>
        Produce(options, result, new Source(View(x)), &ScanMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_test")]
    public static Status Test(MatrixLayout* x, Options* options, TestLayout** result) =>
        Produce(options, result, new Source(View(x)), &TestMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_segment")]
    public static Status Segment(MatrixLayout* x, Options* options, SegmentLayout** result) =>
        Produce(options, result, new Source(View(x)), &SegmentMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_confidence_set")]
    public static Status ConfidenceSet(MatrixLayout* x, Options* options, ConfidenceSetLayout** result) =>
        Produce(options, result, new Source(View(x)), &ConfidenceSetMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_contributions")]
    public static Status Contributions(MatrixLayout* x, Options* options, ContributionsLayout** result) =>
        Produce(options, result, new Source(View(x)), &ContributionsMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_q_values")]
    public static Status QValues(double* values, long count)
    {
        return Perform(null, new Block<double>(values, count), &Run);

        static void Run(Call call, in Options _, Block<double> given) => ContributionsMethod.QValues(call, given);
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_two_sample")]
    public static Status TwoSample(MatrixLayout* x, Options* options, TwoSampleLayout** result) =>
        Produce(options, result, new Source(View(x)), &TwoSampleMethod.Perform);
}
