using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;

namespace Dak.Core.Adaptive;

/// <summary>
/// The stream's last rows that had any value, oldest first. A copy can take a row without disturbing the original.
/// </summary>
internal unsafe struct History
{
    // Of very many columns, so many show the seasons and the drift that they share.
    private const int MostColumns = 256;

    // The rows move back to the start when the room after them is used up, so that they always form one matrix.
    private readonly Matrix values;
    private readonly Block<long> times;
    private readonly Block<double> stamps;
    private int first;

    public History(Allocator memory, int capacity, long columns)
    {
        Capacity = capacity;
        values = new Matrix(memory, capacity + capacity / 2, (int)columns);
        times = memory.Take<long>(values.Count);
        stamps = memory.Take<double>(values.Count);
    }

    public int Capacity { get; }

    public int Count { get; private set; }

    /// <summary>Where the next row must be put.</summary>
    public readonly Block<double> Incoming => Row(Count);

    /// <summary>The rows that the stream had given when each came.</summary>
    public readonly Span<long> Times => times.Slice(first, Count);

    /// <summary>The rows' own times, or NaN.</summary>
    public readonly Span<double> Stamps => stamps.Slice(first, Count);

    public readonly Span<double> this[int row] => values[first + row];

    public readonly Block<double> Row(int row) => values.Part(first + row, 1).Values;

    public readonly MatrixView Newest(int rows) => new(
        values.Part(first + Count - rows, rows).Values.Data, ElementType.Float64, rows, values.Length,
        (long)values.Length * sizeof(double), sizeof(double));

    /// <summary>Evenly spaced columns of some rows.</summary>
    public static MatrixView Thinned(in MatrixView x) => x.EveryNthColumn(1 + (x.Columns - 1) / MostColumns);

    /// <summary>How many of its rows lie before a location in the stream.</summary>
    public readonly int Before(long location) => Order.Below(Times, location + 1);

    /// <summary>Of the row that came at a time. It is NaN if that is not held.</summary>
    public readonly double StampAt(long time) =>
        Times.BinarySearch(time) is >= 0 and int row ? Stamps[row] : double.NaN;

    /// <summary>Takes in the incoming row. <see cref="MakeRoom"/> must come before the next.</summary>
    public void Add(long time, double stamp)
    {
        times[first + Count] = time;
        stamps[first + Count] = stamp;
        first += Count == Capacity ? 1 : 0;
        Count = Math.Min(Count + 1, Capacity);
    }

    public void MakeRoom()
    {
        if (first + Count < values.Count)
        {
            return;
        }

        for (int row = 0; row < Count; row++)
        {
            this[row].CopyTo(values[row]);
        }

        Times.CopyTo(times.Span);
        Stamps.CopyTo(stamps.Span);
        first = 0;
    }

    /// <summary>Rows without a stamp go at the pace of the others. In scratch memory.</summary>
    /// <param name="areSeconds">The stamps are of the calendar.</param>
    public readonly Clock Clock(Call call, bool areSeconds)
    {
        Span<double> elapsed = call.Scratch.Take<double>(Count).Span;
        var paces = new Buffer<double>(call.Scratch, Count);
        for (int row = 1; row < Count && !call.Failed; row++)
        {
            double step = Stamps[row] - Stamps[row - 1];
            paces.Add(step > 0 ? [step] : []);
        }

        double pace = paces.Count == 0 ? 1 : Order.Median(paces.Span);
        for (int row = 1; row < Count && !call.Failed; row++)
        {
            double step = Stamps[row] - Stamps[row - 1];
            elapsed[row] = elapsed[row - 1] + (double.IsNaN(step) ? pace * (Times[row] - Times[row - 1]) : step);
        }

        return new Clock(call, Count, elapsed, unit: areSeconds && paces.Count > 0 ? 1 : 0);
    }
}
