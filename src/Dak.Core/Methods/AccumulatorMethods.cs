using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Methods;

/// <summary>Pair sums over blocks of columns. A call that is refused or cancelled changes nothing.</summary>
internal static class AccumulatorMethods
{
    public static Accumulation Create(in Options options) => new(options.Ties, options.NanPolicy);

    public static void Add(Call call, in Options options, Handle<Accumulation> handle, in MatrixView block)
    {
        using Lease<Accumulation> lease = handle.Write(call);
        if (call.Failed)
        {
            return;
        }

        ref Accumulation own = ref lease.State;
        DataChecks.Sample(call, block);
        DataChecks.Extends(call, own.Sums, block.Rows, block.Columns);
        PairSums sums = ColumnPass.Sum(call, block, new RankRules(own.Ties, own.NanPolicy, options.ThreadCap()));
        CellErrors.RestateMissing(call, block, columnsBefore: own.Sums.Columns);
        own.Absorb(call, sums);
    }

    public static void Merge(Call call, Handle<Accumulation> handle, Handle<Accumulation> otherHandle)
    {
        using Lease<Accumulation> lease = handle.Write(call);
        if (otherHandle.Address == handle.Address)
        {
            call.Refuse("an accumulator cannot be merged with itself, which would count each column twice");
        }

        using Lease<Accumulation> otherLease = otherHandle.Read(call);
        if (call.Failed)
        {
            return;
        }

        ref Accumulation own = ref lease.State;
        Accumulation other = otherLease.State;
        if (other.Ties != own.Ties || other.NanPolicy != own.NanPolicy)
        {
            call.Refuse("accumulators must have the same ties and nan_policy to be merged");
        }

        if (other.Sums.Columns > 0)
        {
            DataChecks.Extends(call, own.Sums, other.Sums.Rows, other.Sums.Columns);
            own.Absorb(call, other.Sums, other.GapsAreUnknown);
        }
    }

    public static AccumulatorInfoLayout Describe(Call call, Handle<Accumulation> handle)
    {
        using Lease<Accumulation> lease = handle.Read(call);
        if (call.Failed)
        {
            return default;
        }

        return new AccumulatorInfoLayout
        {
            Rows = lease.State.Sums.Rows,
            Columns = lease.State.Sums.Columns,
            Ties = lease.State.Ties,
            NanPolicy = lease.State.NanPolicy,
        };
    }

    /// <summary>Runs an offline method on the sums.</summary>
    public static unsafe TResult Analyse<TResult>(
        Call call, in Options options, Handle<Accumulation> handle, delegate*<Call, in Options, Source, TResult> method)
        where TResult : unmanaged
    {
        using Lease<Accumulation> lease = handle.Read(call);
        return call.Failed ? default : method(call, in options, new Source(lease.State));
    }
}
