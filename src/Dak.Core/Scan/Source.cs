namespace Dak.Core;

/// <summary>What an offline method runs on: a matrix, or the sums in an accumulator.</summary>
internal readonly struct Source
{
    public readonly MatrixView Matrix;
    public readonly bool IsAccumulated;

    private readonly PairSums accumulated;
    private readonly Ties ties;
    private readonly NanPolicy nanPolicy;

    public Source(in MatrixView matrix) => Matrix = matrix;

    public Source(in AccumulatorState accumulator)
    {
        IsAccumulated = true;
        accumulated = accumulator.Sums;
        ties = accumulator.Ties;
        nanPolicy = accumulator.NanPolicy;
    }

    public int Rows => IsAccumulated ? accumulated.Rows : (int)Matrix.Rows;

    public bool Check(ref Call call, in Options options)
    {
        bool ok = IsAccumulated
            ? (accumulated.Columns > 0 || call.Fail(Status.InvalidData, "the accumulator has no columns; add a block first"))
                && (options.Ties == Ties.Midrank || options.Ties == ties
                    || call.Refuse("ties is fixed when an accumulator is made, and this one uses 'midrank'"))
            : DataChecks.Sample(ref call, Matrix);
        if (IsAccumulated)
        {
            options.WarnIfOverruled(ref call, "accumulator", ties, nanPolicy);
        }

        DataChecks.WarnIfTransposed(ref call, Rows, IsAccumulated ? accumulated.Columns : Matrix.Columns);
        return ok;
    }

    /// <summary>The pair sums, which must not be written to.</summary>
    public bool TrySum(ref Call call, in Options options, out PairSums sums)
    {
        sums = accumulated;
        return IsAccumulated || ColumnPass.TrySum(ref call, options, Matrix, out sums);
    }
}

/// <summary>An offline method run on an accumulator.</summary>
internal readonly unsafe struct OnAccumulator<TOut>(
    AccumulatorState* accumulator, delegate*<ref Call, in Options, Source, out TOut, bool> body) : IOperation<TOut>
    where TOut : unmanaged
{
    public bool Run(ref Call call, in Options options, out TOut result) =>
        new OnHandle<AccumulatorState, nint, TOut>(accumulator, write: false, (nint)body, &Forward).Run(
            ref call, options, out result);

    private static bool Forward(ref Call call, in Options options, ref AccumulatorState state, nint method, out TOut result) =>
        ((delegate*<ref Call, in Options, Source, out TOut, bool>)method)(ref call, in options, new Source(state), out result);
}
