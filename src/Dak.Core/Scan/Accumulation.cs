using Dak.Core.Kernels;
using Dak.Core.Platform;

namespace Dak.Core.Scan;

/// <summary>Pair sums that grow a block of columns at a time.</summary>
internal struct Accumulation(Ties ties, NanPolicy nanPolicy) : IStored
{
    public StoredHeader Header = new(Kind);
    public readonly Ties Ties = ties;
    public readonly NanPolicy NanPolicy = nanPolicy;

    /// <summary>Has no rows until the first block.</summary>
    public PairSums Sums;

    /// <summary>Some columns had gaps, and came from saved state that did not record what the pairs lost.</summary>
    public bool GapsAreUnknown;

    public static StoredKind Kind => StoredKind.Accumulator;

    /// <summary>Adds the sums of more columns of the same rows. If the call fails, nothing changes.</summary>
    public void Absorb(Call call, in PairSums more, bool gapsAreUnknown = false)
    {
        if (call.Failed)
        {
            return;
        }

        PairSums total = Sums.Columns > 0 ? Sums : new(call.OwnedBy(ref Header.Memory), more.Rows, 0, NanPolicy);
        if (call.Failed)
        {
            Header.Memory.Release();
            return;
        }

        total.AddEntries(more);
        Sums = total with { Columns = total.Columns + more.Columns };
        GapsAreUnknown |= gapsAreUnknown;
    }
}
