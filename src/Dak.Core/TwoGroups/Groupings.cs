using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.TwoGroups;

/// <summary>
/// Some choices of the smaller group's rows, listed by row. Choice 0 is the observed one, and the others are random. In
/// scratch memory.
/// </summary>
internal readonly struct Groupings
{
    private const long LeastEntries = 1 << 22, MostAtOnce = 4096;

    private readonly Block<int> ends;
    private readonly Block<ushort> members;

    /// <param name="first">The number of the first choice. Those that are listed count from it.</param>
    public Groupings(Call call, int rows, Run observed, long seed, long first, int count)
    {
        ends = call.Scratch.Take<int>(rows + 1);
        members = call.Scratch.Take<ushort>((long)count * observed.Rows);
        using ScratchScope scope = call.Scope();
        Block<int> chosen = call.Scratch.Take<int>(members.Length);
        Block<bool> isTaken = call.Scratch.Take<bool>(rows);
        for (int choice = 0; choice < count && call.Continues(0); choice++)
        {
            Span<int> group = chosen.Slice((long)choice * observed.Rows, observed.Rows);
            Choose(observed, seed, first + choice, group, isTaken.Span);
        }

        if (!call.Failed)
        {
            ListByRow(call, chosen.Span, observed.Rows);
        }
    }

    /// <summary>The choices that have a row.</summary>
    public ReadOnlySpan<ushort> this[int row] => members.Slice(ends[row], ends[row + 1] - ends[row]);

    /// <summary>How many to take at once, so that their lists are a few times the rows.</summary>
    public static int AtOnce(int rows, int groupRows) =>
        (int)Math.Min(MostAtOnce, Math.Max(LeastEntries, 4L * rows) / groupRows);

    // The group has at most half of the rows, so a draw is free at least half of the time.
    private static void Choose(Run observed, long seed, long choice, Span<int> group, Span<bool> isTaken)
    {
        Generator random = Seeds.Order(seed, choice - 1);
        for (int count = 0; count < group.Length;)
        {
            int row = group[count] = choice == 0 ? observed.First + count : (int)random.Below(isTaken.Length);
            count += isTaken[row] ? 0 : 1;
            isTaken[row] = true;
        }

        foreach (int row in group)
        {
            isTaken[row] = false;
        }
    }

    private void ListByRow(Call call, ReadOnlySpan<int> chosen, int groupRows)
    {
        for (int first = 0; first < chosen.Length && call.Continues(0); first += groupRows)
        {
            foreach (int row in chosen.Slice(first, groupRows))
            {
                ends[row]++;
            }
        }

        for (int row = 1; row < ends.Length; row++)
        {
            ends[row] += ends[row - 1];
        }

        // Each list is filled from its end, which leaves its start.
        for (int choice = 0; choice * groupRows < chosen.Length && call.Continues(0); choice++)
        {
            foreach (int row in chosen.Slice(choice * groupRows, groupRows))
            {
                members[--ends[row]] = (ushort)choice;
            }
        }
    }
}
