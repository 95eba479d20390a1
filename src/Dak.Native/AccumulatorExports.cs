using static Dak.Native.Boundary;

namespace Dak.Native;

/// <summary>Pair sums over blocks of columns.</summary>
internal static unsafe class AccumulatorExports
{
    [UnmanagedCallersOnly(EntryPoint = "dak_accumulator_create")]
    public static Status Create(Options* options, AccumulatorState** result) =>
        Produce<ValueTuple, AccumulatorState>(options, result, default, &AccumulatorState.Create);

    [UnmanagedCallersOnly(EntryPoint = "dak_accumulator_add")]
    public static Status Add(AccumulatorState* accumulator, MatrixView* block, Options* options) =>
        Perform(options, Changing<MatrixView, ValueTuple>(accumulator, View(block), &AccumulatorState.Add));

    [UnmanagedCallersOnly(EntryPoint = "dak_accumulator_merge")]
    public static Status Merge(AccumulatorState* accumulator, nint other) =>
        Perform(null, Changing<nint, ValueTuple>(accumulator, other, &AccumulatorState.Merge));

    [UnmanagedCallersOnly(EntryPoint = "dak_accumulator_describe")]
    public static Status Describe(AccumulatorState* accumulator, AccumulatorInfo** result) =>
        Produce(null, result, Reading<AccumulatorInfo>(accumulator, &AccumulatorState.Describe));

    [UnmanagedCallersOnly(EntryPoint = "dak_accumulator_scan")]
    public static Status Scan(AccumulatorState* accumulator, Options* options, ScanData** result) =>
        Produce(options, result, new OnAccumulator<ScanData>(accumulator, &ScanData.Run));

    [UnmanagedCallersOnly(EntryPoint = "dak_accumulator_test")]
    public static Status Test(AccumulatorState* accumulator, Options* options, TestData** result) =>
        Produce(options, result, new OnAccumulator<TestData>(accumulator, &ChangeTest.Run));

    [UnmanagedCallersOnly(EntryPoint = "dak_accumulator_segment")]
    public static Status Segment(AccumulatorState* accumulator, Options* options, SegmentData** result) =>
        Produce(options, result, new OnAccumulator<SegmentData>(accumulator, &SegmentData.Run));

    [UnmanagedCallersOnly(EntryPoint = "dak_accumulator_confidence_set")]
    public static Status ConfidenceSet(AccumulatorState* accumulator, Options* options, ConfidenceSetData** result) =>
        Produce(options, result, new OnAccumulator<ConfidenceSetData>(accumulator, &ConfidenceSetData.Run));

    [UnmanagedCallersOnly(EntryPoint = "dak_accumulator_serialize")]
    public static Status Serialize(AccumulatorState* accumulator, BytesData** result) =>
        Produce(null, result, Reading<BytesData>(accumulator, &SavedState.Write));

    [UnmanagedCallersOnly(EntryPoint = "dak_accumulator_deserialize")]
    public static Status Deserialize(byte* data, long size, AccumulatorState** result) =>
        Produce<Block<byte>, AccumulatorState>(null, result, new(data, size), &SavedState.Read);

    [UnmanagedCallersOnly(EntryPoint = "dak_accumulator_save")]
    public static Status Save(AccumulatorState* accumulator, byte* path) =>
        Perform(null,
            new Save<OnHandle<AccumulatorState, ValueTuple, BytesData>>(path, Reading<BytesData>(accumulator, &SavedState.Write)));

    [UnmanagedCallersOnly(EntryPoint = "dak_accumulator_load")]
    public static Status Load(byte* path, AccumulatorState** result) =>
        Produce(null, result, new Load<AccumulatorState>(path, &SavedState.Read));

    [UnmanagedCallersOnly(EntryPoint = "dak_accumulator_free")]
    public static void Free(AccumulatorState* accumulator) => Handle.Free((Handle*)accumulator);

    public static OnHandle<AccumulatorState, ValueTuple, TOut> Reading<TOut>(
        AccumulatorState* accumulator, delegate*<ref Call, in Options, ref AccumulatorState, ValueTuple, out TOut, bool> body)
        where TOut : unmanaged => new(accumulator, write: false, default, body);

    private static OnHandle<AccumulatorState, TIn, TOut> Changing<TIn, TOut>(
        AccumulatorState* accumulator, TIn input, delegate*<ref Call, in Options, ref AccumulatorState, TIn, out TOut, bool> body)
        where TOut : unmanaged => new(accumulator, write: true, input, body);
}
