using Dak.Core.Kernels;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Storage;

/// <summary>A saved accumulator is its rules, its shape, its pair sums and, if it has gaps, its lost sums.</summary>
internal readonly struct AccumulatorFormat : IFormat<Accumulation>
{
    private const int LeadingWords = 4;

    public static Block<byte> Write(Call call, in Accumulation state)
    {
        PairSums sums = state.Sums;
        ReadOnlySpan<long> lost = sums.HasGaps && !state.GapsAreUnknown ? sums.Lost.Span : default;
        uint version = lost.IsEmpty ? Envelope.FirstVersion : Envelope.SecondVersion;
        long words = LeadingWords + sums.Entries.Length + lost.Length;
        Payload payload = Envelope.Begin(call, version, Accumulation.Kind, words);
        payload.Write([(long)state.Ties, (long)state.NanPolicy, sums.Rows, sums.Columns]);
        payload.Write(sums.Entries.Span);
        payload.Write(lost);
        return Envelope.Seal(call, payload);
    }

    public static Accumulation Read(Call call, Block<byte> bytes)
    {
        Payload payload = Envelope.Open(call, bytes, Accumulation.Kind);
        var state = new Accumulation((Ties)payload.ReadInteger(), (NanPolicy)payload.ReadInteger());
        long rows = payload.ReadInteger();
        long columns = payload.ReadInteger();
        bool hasLost = payload.Version >= Envelope.SecondVersion;
        if (!SettingsFormat.AreRules(state.Ties, state.NanPolicy)
            || !IsShape(rows, columns)
            || (hasLost && state.NanPolicy != NanPolicy.Omit)
            || payload.Remaining != PairSums.Count(rows) * (hasLost ? 2 : 1))
        {
            Envelope.RefuseContradiction(call);
        }

        if (call.Failed || rows == 0)
        {
            return state;
        }

        // No column adds more than N ranks to a pair, which also keeps later merges from overflowing.
        long largest = PairSums.PerRank * rows * columns;
        state.Sums = new PairSums(call.OwnedBy(ref state.Header.Memory), (int)rows, columns, state.NanPolicy);
        ReadSums(call, ref payload, state.Sums.Entries.Span, -largest, largest);
        if (hasLost)
        {
            ReadSums(call, ref payload, state.Sums.Lost.Span, 0, largest);
        }
        else if (state.NanPolicy == NanPolicy.Omit)
        {
            state.GapsAreUnknown = HaveFittedDistances(state.Sums.Entries.Span);
        }

        if (call.Failed)
        {
            state.Header.Memory.Release();
        }

        return state;
    }

    private static bool IsShape(long rows, long columns) =>
        (rows == 0 && columns == 0)
        || (rows is >= Limits.MinRows and <= Limits.Rows && columns is > 0 and <= Limits.Columns);

    private static void ReadSums(Call call, ref Payload payload, Span<long> sums, long least, long most)
    {
        foreach (ref long sum in sums)
        {
            sum = payload.ReadInteger();
            if (sum < least || sum > most)
            {
                Envelope.RefuseContradiction(call);
                return;
            }
        }
    }

    // Only the fitted distances of missing pairs have a fraction of a doubled rank.
    private static bool HaveFittedDistances(ReadOnlySpan<long> sums)
    {
        foreach (long sum in sums)
        {
            if (sum % PairSums.PerDoubledRank != 0)
            {
                return true;
            }
        }

        return false;
    }
}
