using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Platform;
using Dak.Core.Scan;
using static Dak.Native.Arguments;
using static Dak.Native.Boundary;
using Saving = Dak.Native.Saving<Dak.Core.Scan.Accumulation, Dak.Core.Storage.AccumulatorFormat>;

namespace Dak.Native;

/// <summary>Pair sums over blocks of columns.</summary>
internal static unsafe class AccumulatorExports
{
    [UnmanagedCallersOnly(EntryPoint = "core_dak_check_blocks")]
    public static Status Check(byte* function, long rows, long columns, nint accumulator, Options* options)
    {
        return Perform(options, (Utf8(function), rows, columns, accumulator), &Run);

        static void Run(Call call, in Options options, (Block<byte> Name, long Rows, long Columns, nint Sums) given) =>
            BlockCheck.Perform(call, options, given.Name.Span, given.Rows, given.Columns, new(given.Sums));
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_create")]
    public static Status Create(Options* options, Accumulation** result)
    {
        return Produce(options, result, &Run);

        static Accumulation Run(Call _, in Options options) => AccumulatorMethods.Create(options);
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_add")]
    public static Status Add(nint accumulator, MatrixLayout* block, Options* options)
    {
        return Perform(options, (accumulator, View(block)), &Run);

        static void Run(Call call, in Options options, (nint Sums, MatrixView Block) given) =>
            AccumulatorMethods.Add(call, options, new(given.Sums), given.Block);
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_merge")]
    public static Status Merge(nint accumulator, nint other)
    {
        return Perform(null, (accumulator, other), &Run);

        static void Run(Call call, in Options _, (nint Own, nint Other) given) =>
            AccumulatorMethods.Merge(call, new(given.Own), new(given.Other));
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_describe")]
    public static Status Describe(nint accumulator, AccumulatorInfoLayout** result) =>
        Produce(result, new Handle<Accumulation>(accumulator), &AccumulatorMethods.Describe);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_scan")]
    public static Status Scan(nint accumulator, Options* options, ScanLayout** result) =>
        Analyse(accumulator, options, result, &ScanMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_contributions")]
    public static Status Contributions(nint accumulator, Options* options, ContributionsLayout** result) =>
        Analyse(accumulator, options, result, &ContributionsMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_test")]
    public static Status Test(nint accumulator, Options* options, TestLayout** result) =>
        Analyse(accumulator, options, result, &TestMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_detect")]
    public static Status Detect(nint accumulator, Options* options, DetectLayout** result) =>
        Analyse(accumulator, options, result, &DetectMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_detect_with")]
    public static Status DetectWith(nint accumulator, MatrixLayout* chosen, Options* options, DetectLayout** result) =>
        Produce(
            options, result, (new Handle<Accumulation>(accumulator), View(chosen)), &DetectMethod.PerformWithColumns);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_segment")]
    public static Status Segment(nint accumulator, Options* options, SegmentLayout** result) =>
        Analyse(accumulator, options, result, &SegmentMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_confidence_set")]
    public static Status ConfidenceSet(nint accumulator, Options* options, ConfidenceSetLayout** result) =>
        Analyse(accumulator, options, result, &ConfidenceSetMethod.Perform);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_serialize")]
    public static Status Serialize(nint accumulator, BytesLayout** result) => Saving.Serialize(accumulator, result);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_deserialize")]
    public static Status Deserialize(byte* data, long size, Accumulation** result) =>
        Saving.Deserialize(data, size, result);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_save")]
    public static Status Save(nint accumulator, byte* path) => Saving.Save(accumulator, path);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_load")]
    public static Status Load(byte* path, Accumulation** result) => Saving.Load(path, result);

    [UnmanagedCallersOnly(EntryPoint = "core_dak_accumulator_free")]
    public static void Free(void* accumulator) => StoredHeader.Free(accumulator);

    private static Status Analyse<TOut>(
        nint accumulator, Options* options, TOut** result, delegate*<Call, in Options, Source, TOut> method)
        where TOut : unmanaged =>
        Produce(options, result, new Analysis<TOut>(new(accumulator), method), &Analysis<TOut>.Run);

    private readonly struct Analysis<TOut>(Handle<Accumulation> sums, delegate*<Call, in Options, Source, TOut> method)
        where TOut : unmanaged
    {
        private readonly Handle<Accumulation> sums = sums;
        private readonly delegate*<Call, in Options, Source, TOut> method = method;

        public static TOut Run(Call call, in Options options, Analysis<TOut> given) =>
            AccumulatorMethods.Analyse(call, options, given.sums, given.method);
    }
}
