using Dak.Core.Platform;

namespace Dak.Core.Data;

/// <summary>The rows of a sample that take part in a search. The others keep their places in time.</summary>
internal readonly struct PresentRows
{
    // How many are present before each row, and in all.
    private readonly Block<int> before;
    private readonly Block<int> rows;

    public PresentRows(Call call, ReadOnlySpan<bool> isAbsent)
    {
        before = call.Scratch.Take<int>(isAbsent.Length + 1);
        rows = call.Scratch.Take<int>(isAbsent.Length - isAbsent.Count(true));
        for (int row = 0; row < isAbsent.Length && !call.Failed; row++)
        {
            before[row + 1] = before[row] + (isAbsent[row] ? 0 : 1);
            if (!isAbsent[row])
            {
                rows[before[row]] = row;
            }
        }
    }

    public int Count => (int)rows.Length;

    /// <summary>The rows of the sample, present or not.</summary>
    public int Span => (int)before.Length - 1;

    /// <summary>The row that has so many present rows before it.</summary>
    public int this[int number] => rows[number];

    public bool Has(int row) => before[row + 1] > before[row];

    public int Before(int row) => before[row];

    /// <summary>Those of a run, counted from its first row, in scratch memory.</summary>
    public PresentRows Within(Call call, Run run)
    {
        Block<bool> isAbsent = call.Scratch.Take<bool>(run.Rows);
        for (int row = 0; row < isAbsent.Length; row++)
        {
            isAbsent[row] = !Has(run.First + row);
        }

        return new PresentRows(call, isAbsent.Span);
    }

    public ReadOnlySpan<int> In(Run run) => rows.Slice(before[run.First], before[run.End] - before[run.First]);
}
