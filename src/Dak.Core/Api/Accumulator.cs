using Dak.Core;

namespace Dak;

/// <summary>The pair sums of data that arrives a block of columns at a time. Its results have the bits of the whole matrix's.</summary>
public sealed unsafe class Accumulator : StoredObject
{
    /// <summary>Starts with no columns. It keeps the tie rule and the NaN policy of the options.</summary>
    public Accumulator(DakOptions? options = null)
        : this(Managed.Run<ValueTuple, AccumulatorState, nint>(options, default, &AccumulatorState.Create, Place))
    {
    }

    private Accumulator(nint state) : base(state)
    {
    }

    /// <summary>The rows of every block, or 0 before the first.</summary>
    public long Rows => Info.Rows;

    /// <summary>The columns added so far.</summary>
    public long Columns => Info.Columns;

    private AccumulatorInfo Info =>
        Run<AccumulatorState, ValueTuple, AccumulatorInfo, AccumulatorInfo>(
            write: false, null, default, &AccumulatorState.Describe, info => info);

    /// <summary>Reads what <see cref="StoredObject.Save"/> wrote.</summary>
    public static Accumulator Load(string path) => FromBytes(File.ReadAllBytes(path));

    /// <summary>The inverse of <see cref="ToBytes"/>.</summary>
    public static Accumulator FromBytes(ReadOnlySpan<byte> data) => new(Restore<AccumulatorState>(data, &SavedState.Read));

    /// <inheritdoc/>
    public override byte[] ToBytes() => Run<AccumulatorState, ValueTuple, BytesData, byte[]>(
        write: false, null, default, &SavedState.Write, Copy);

    /// <summary>Adds columns that hold all the rows. A refused block changes nothing.</summary>
    public void Add(Observations block, DakOptions? options = null)
    {
        fixed (byte* data = &block.GetPinnableReference())
        {
            Run<AccumulatorState, MatrixView, ValueTuple, ValueTuple>(
                write: true, options, block.At(data), &AccumulatorState.Add, none => none);
        }
    }

    /// <summary>Adds another accumulator's columns.</summary>
    public void Merge(Accumulator other)
    {
        ArgumentNullException.ThrowIfNull(other);
        other.Use(state => Run<AccumulatorState, nint, ValueTuple, ValueTuple>(
            write: true, null, state, &AccumulatorState.Merge, none => none));
    }

    /// <inheritdoc cref="ChangePoints.Scan"/>
    public ScanResult Scan(DakOptions? options = null) => Analyse(options, &ScanData.Run, (ScanData data) => new ScanResult(data));

    /// <inheritdoc cref="ChangePoints.Test"/>
    public TestResult Test(DakOptions? options = null) => Analyse(options, &ChangeTest.Run, (TestData data) => new TestResult(data));

    /// <inheritdoc cref="ChangePoints.Segment"/>
    public SegmentResult Segment(DakOptions? options = null) =>
        Analyse(options, &SegmentData.Run, (SegmentData data) => new SegmentResult(data));

    /// <inheritdoc cref="ChangePoints.ConfidenceSet"/>
    public ConfidenceSetResult ConfidenceSet(DakOptions? options = null) =>
        Analyse(options, &ConfidenceSetData.Run, (ConfidenceSetData data) => new ConfidenceSetResult(data));

    private TResult Analyse<TOut, TResult>(
        DakOptions? options, delegate*<ref Call, in Options, Source, out TOut, bool> body, Func<TOut, TResult> convert)
        where TOut : unmanaged => Use(state => Managed.Run(options, new OnAccumulator<TOut>((AccumulatorState*)state, body), convert));
}
