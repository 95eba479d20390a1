using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Storage;

namespace Dak;

/// <summary>
/// The pair sums of data that arrives a block of columns at a time. Its results have the bits of the whole matrix's.
/// </summary>
public sealed unsafe class Accumulator : StoredObject
{
    /// <summary>Starts with no columns. It keeps the tie rule and the NaN policy of the options.</summary>
    public Accumulator(DakOptions? options = null)
        : this(Managed.Run(options, (_, core) => AccumulatorMethods.Create(core), Place))
    {
    }

    private Accumulator(nint state) : base(state)
    {
    }

    /// <summary>The rows of every block, or 0 before the first.</summary>
    public long Rows => Info.Rows;

    /// <summary>The columns added so far.</summary>
    public long Columns => Info.Columns;

    private AccumulatorInfoLayout Info =>
        Run(null, (call, _, self) => AccumulatorMethods.Describe(call, new(self)), info => info);

    /// <summary>Reads what <see cref="StoredObject.Save"/> wrote.</summary>
    public static Accumulator Load(string path) => new(Load<Accumulation, AccumulatorFormat>(path));

    /// <summary>The inverse of <see cref="ToBytes"/>.</summary>
    public static Accumulator FromBytes(ReadOnlySpan<byte> data) => new(Restore<Accumulation, AccumulatorFormat>(data));

    /// <inheritdoc/>
    public override byte[] ToBytes() => Serialize<Accumulation, AccumulatorFormat>();

    /// <summary>Adds columns that hold all the rows. A refused block changes nothing.</summary>
    public void Add(Observations block, DakOptions? options = null)
    {
        fixed (byte* data = &block.GetPinnableReference())
        {
            MatrixView view = block.At(data);
            Perform(options, (call, core, self) => AccumulatorMethods.Add(call, core, new(self), view));
        }
    }

    /// <summary>Adds another accumulator's columns.</summary>
    public void Merge(Accumulator other)
    {
        ArgumentNullException.ThrowIfNull(other);
        using Hold held = other.Keep();
        nint address = held.Address;
        Perform(null, (call, _, self) => AccumulatorMethods.Merge(call, new(self), new(address)));
    }

    /// <inheritdoc cref="ChangePoints.Scan"/>
    public ScanResult Scan(DakOptions? options = null) =>
        Analyse(options, &ScanMethod.Perform, (ScanLayout layout) => new ScanResult(layout));

    /// <inheritdoc cref="ChangePoints.Test"/>
    public TestResult Test(DakOptions? options = null) =>
        Analyse(options, &TestMethod.Perform, (TestLayout layout) => new TestResult(layout));

    /// <summary>As <see cref="ChangePoints.Detect"/>, without what needs the columns.</summary>
    public DetectResult Detect(DakOptions? options = null) =>
        Analyse(options, &DetectMethod.Perform, (DetectLayout layout) => new DetectResult(layout));

    /// <inheritdoc cref="ChangePoints.Segment"/>
    public SegmentResult Segment(DakOptions? options = null) =>
        Analyse(options, &SegmentMethod.Perform, (SegmentLayout layout) => new SegmentResult(layout));

    /// <inheritdoc cref="ChangePoints.ConfidenceSet"/>
    public ConfidenceSetResult ConfidenceSet(DakOptions? options = null) =>
        Analyse(options, &ConfidenceSetMethod.Perform, (ConfidenceSetLayout layout) => new ConfidenceSetResult(layout));

    private protected override void Write(Call call, nint self, Block<byte> path) =>
        StorageMethods.Save<Accumulation, AccumulatorFormat>(call, new(self), path);

    private TResult Analyse<TLayout, TResult>(
        DakOptions? options, delegate*<Call, in Options, Source, TLayout> method, Func<TLayout, TResult> convert)
        where TLayout : unmanaged =>
        Run(options, (call, core, self) => AccumulatorMethods.Analyse(call, core, new(self), method), convert);
}
