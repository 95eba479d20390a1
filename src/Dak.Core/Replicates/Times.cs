using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Replicates;

/// <summary>The runs of neighbouring rows that share a time. In scratch memory.</summary>
internal readonly struct Times
{
    // The first row of each time, and then the number of rows.
    private readonly Block<int> starts;

    /// <param name="stamps">One for each row. Only whether neighbours are equal matters.</param>
    public Times(Call call, ReadOnlySpan<long> stamps)
    {
        starts = call.Scratch.Take<int>(stamps.Length + 1);
        for (int row = 1; row <= stamps.Length && !call.Failed; row++)
        {
            if (row == stamps.Length || stamps[row] != stamps[row - 1])
            {
                starts[++Count] = row;
            }
        }
    }

    public int Count { get; }

    public Run this[long time] => new(starts[time], starts[time + 1]);

    public int RowsBefore(long time) => starts[time];

    /// <summary>The rows that are used if each time gives at most so many.</summary>
    public int RowsUpTo(int most)
    {
        int rows = 0;
        for (int time = 0; time < Count; time++)
        {
            rows += Math.Min(most, this[time].Rows);
        }

        return rows;
    }

    /// <summary>The fewest times in a row that always hold so many rows, or all of them if none do.</summary>
    public int Holding(long rows)
    {
        int times = 1;
        for (int first = 0; first + times <= Count; first++)
        {
            while (first + times <= Count && starts[first + times] - starts[first] < rows)
            {
                times++;
            }
        }

        return Math.Min(times, Count);
    }
}
