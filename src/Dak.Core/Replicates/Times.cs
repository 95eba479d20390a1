using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Replicates;

/// <summary>The runs of neighbouring rows that share a time. In scratch memory.</summary>
internal readonly struct Times
{
    // The first row of each time, and then the number of rows.
    private readonly Block<int> starts;

    private Times(Block<int> starts, int count)
    {
        this.starts = starts;
        Count = count;
    }

    public int Count { get; }

    public Run this[long time] => new(starts[time], starts[time + 1]);

    /// <param name="stamps">One for each row. Only whether neighbours are equal matters.</param>
    public static Times Of<T>(Call call, ReadOnlySpan<T> stamps) where T : IEqualityOperators<T, T, bool>
    {
        Block<int> starts = call.Scratch.Take<int>(stamps.Length + 1);
        int count = 0;
        for (int row = 1; row <= stamps.Length && !call.Failed; row++)
        {
            if (row == stamps.Length || stamps[row] != stamps[row - 1])
            {
                starts[++count] = row;
            }
        }

        return new Times(starts, count);
    }

    /// <summary>The time that starts at a row, or a negative number if none does.</summary>
    public int Starting(long row) => starts.Slice(0, Count).BinarySearch((int)row);

    public int RowsBefore(long time) => starts[time];

    /// <summary>Of the rows' stamps, if there are any, the one that each time has. In scratch memory.</summary>
    public Block<double> OneEach(Call call, ReadOnlySpan<double> stamps)
    {
        Block<double> own = call.Scratch.Take<double>(stamps.IsEmpty ? 0 : Count);
        for (int time = 0; time < own.Length; time++)
        {
            own[time] = stamps[starts[time]];
        }

        return own;
    }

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
