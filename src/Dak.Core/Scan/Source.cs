namespace Dak.Core;

/// <summary>What an offline method runs on: a matrix, or the sums in an accumulator.</summary>
internal readonly struct Source
{
    public readonly MatrixView Matrix;
    public readonly bool IsAccumulated;

    private readonly PairSums accumulated;
    private readonly Ties ties;
    private readonly NanPolicy nanPolicy;
    private readonly bool gapsAreUnknown;

    public Source(in MatrixView matrix) => Matrix = matrix;

    public Source(in AccumulatorState accumulator)
    {
        IsAccumulated = true;
        accumulated = accumulator.GapsAreUnknown ? accumulator.Sums with { Lost = default } : accumulator.Sums;
        gapsAreUnknown = accumulator.GapsAreUnknown;
        ties = accumulator.Ties;
        nanPolicy = accumulator.NanPolicy;
    }

    public int Rows => IsAccumulated ? accumulated.Rows : (int)Matrix.Rows;

    public bool Check(ref Call call, in Options options)
    {
        if (IsAccumulated)
        {
            return CheckAccumulator(ref call, options);
        }

        if (!DataChecks.Sample(ref call, Matrix))
        {
            return false;
        }

        Orientation.WarnIfTransposed(ref call, Matrix);
        return true;
    }

    /// <summary>The pair sums, which must not be written to.</summary>
    public bool TrySum(ref Call call, in Options options, out PairSums sums)
    {
        sums = accumulated;
        if (!IsAccumulated && !ColumnPass.TrySum(ref call, options, Matrix, out sums))
        {
            return false;
        }

        return GapPattern.TryAssess(ref call, ref sums);
    }

    /// <summary>Sums of zero mean constant data, unless an option has hidden the differences between the rows.</summary>
    public void WarnIfBlind(ref Call call, in Options options, in PairSums sums)
    {
        if (!sums.AreZero)
        {
            return;
        }

        if (sums.SquaredCoverage() == 0)
        {
            call.Warn(Warnings.NoPower, $"no column has {Limits.MinRows} observed values, so no change can be found");
        }
        else if ((IsAccumulated ? ties : options.Ties) == Ties.Strict)
        {
            call.Warn(Warnings.NoPower,
                "no column has three distinct values, so ties='strict' sees no difference between the rows, and no "
                + "change can be found; use ties='midrank'");
        }
    }

    private bool CheckAccumulator(ref Call call, in Options options)
    {
        if (accumulated.Columns == 0)
        {
            return call.Fail(Status.InvalidData, "the accumulator has no columns; add a block first");
        }

        if (options.Ties == Ties.Strict && ties == Ties.Midrank)
        {
            return call.Refuse("ties is fixed when an accumulator is made, and this one uses 'midrank'");
        }

        options.WarnIfOverruled(ref call, "accumulator", ties, nanPolicy);
        if (gapsAreUnknown)
        {
            call.Warn(Warnings.UnevenGaps,
                "the accumulator was saved in format 1, which does not record where values are missing; if they depend "
                + "on time, changes will be found too readily, so add the blocks to a new accumulator");
        }

        return true;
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
