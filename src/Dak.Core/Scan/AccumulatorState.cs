namespace Dak.Core;

/// <summary>Pair sums that grow a block of columns at a time. It lives in native memory, behind a handle.</summary>
internal struct AccumulatorState(Ties ties, NanPolicy nanPolicy) : IStored
{
    public Handle Handle = new(Kind);
    public Ties Ties = ties;
    public NanPolicy NanPolicy = nanPolicy;

    /// <summary>Has no rows until the first block.</summary>
    public PairSums Sums;

    /// <summary>Some columns had gaps, and came from saved state that did not record what the pairs lost.</summary>
    public bool GapsAreUnknown;

    public static HandleKind Kind => HandleKind.Accumulator;

    public static bool Create(ref Call call, in Options options, ValueTuple none, out AccumulatorState state)
    {
        state = new AccumulatorState(options.Ties, options.NanPolicy);
        return true;
    }

    /// <summary>Adds a block. If it is refused or cancelled, nothing changes.</summary>
    public static bool Add(ref Call call, in Options options, ref AccumulatorState state, MatrixView block, out ValueTuple none) =>
        DataChecks.Sample(ref call, block)
        && state.Fits(ref call, block.Rows, block.Columns)
        && ColumnPass.TrySum(
            ref call, options with { Ties = state.Ties, NanPolicy = state.NanPolicy }, block, out PairSums sums, state.Sums.Columns)
        && state.Absorb(ref call, sums);

    public static bool Describe(
        ref Call call, in Options options, ref AccumulatorState state, ValueTuple none, out AccumulatorInfo info)
    {
        info = new AccumulatorInfo(state.Sums.Rows, state.Sums.Columns, state.Ties, state.NanPolicy);
        return true;
    }

    public static unsafe bool Merge(
        ref Call call, in Options options, ref AccumulatorState state, nint otherHandle, out ValueTuple none)
    {
        if (otherHandle == (nint)Unsafe.AsPointer(ref state))
        {
            return call.Refuse("an accumulator cannot be merged with itself, which would count each column twice");
        }

        var other = (AccumulatorState*)otherHandle;
        if (!Handle.TryEnter(ref call, (Handle*)other, Kind, write: false))
        {
            return false;
        }

        bool ok = ((other->Ties == state.Ties && other->NanPolicy == state.NanPolicy)
            || call.Refuse("accumulators must have the same ties and nan_policy to be merged"))
            && (other->Sums.Columns == 0
                || (state.Fits(ref call, other->Sums.Rows, other->Sums.Columns) && state.Absorb(ref call, other->Sums)));
        state.GapsAreUnknown |= ok && other->GapsAreUnknown;
        other->Handle.Leave();
        return ok;
    }

    private readonly bool Fits(ref Call call, long rows, long columns) =>
        (Sums.Columns == 0 || rows == Sums.Rows
            || call.Fail(Status.InvalidData,
                $"the accumulator has {Sums.Rows} rows and the new columns have {rows}; every block must hold all the rows"))
        && DataChecks.Width(ref call, Sums.Columns + columns);

    private bool Absorb(ref Call call, in PairSums more)
    {
        if (Sums.Columns == 0)
        {
            if (!PairSums.TryCreate(ref call, ref Handle.Memory, more.Rows, 0, NanPolicy, out PairSums created))
            {
                return false;
            }

            Sums = created;
        }

        Sums.AddEntries(more);
        Sums.Columns += more.Columns;
        return true;
    }
}

/// <summary>Laid out as <c>dak_accumulator_info</c>.</summary>
internal readonly record struct AccumulatorInfo(long Rows, long Columns, Ties Ties, NanPolicy NanPolicy);
