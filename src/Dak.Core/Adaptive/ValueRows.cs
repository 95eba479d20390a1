using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.Adaptive;

/// <summary>Rows of values, oldest first. Each is padded to a whole vector of any width.</summary>
internal readonly unsafe struct ValueRows(Block<nint> starts, long columns, Block<long> times = default)
{
    private const int Padding = 8;

    public int Rows => (int)starts.Length;

    public long Columns => columns;

    /// <summary>The window's own, which are not copied.</summary>
    public static ValueRows Newest(Call call, in SlidingRanks window, Block<long> times)
    {
        int rows = (int)times.Length;
        Block<nint> starts = call.Scratch.Take<nint>(rows);
        for (int row = 0; row < rows; row++)
        {
            starts[row] = (nint)window.Values(window.Window - rows + row).Data;
        }

        return new ValueRows(starts, window.Columns, times);
    }

    /// <summary>One series as a column, in scratch memory.</summary>
    public static ValueRows Of(Call call, ReadOnlySpan<double> series)
    {
        Block<double> values = call.Scratch.Take<double>(series.Length + Padding);
        Block<nint> starts = call.Scratch.Take<nint>(series.Length);
        series.CopyTo(values.Span);
        for (int row = 0; row < series.Length; row++)
        {
            starts[row] = (nint)(values.Data + row);
        }

        return new ValueRows(starts, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> InLanes(int row, long column) => Vector.Load((double*)starts[row] + column);

    /// <summary>The time from the row before to this one. It is more than 1 after rows that had no value.</summary>
    public long Span(int row) => times.Length == 0 ? 1 : times[row] - times[row - 1];

    /// <summary>The rows without any value since the row before the newest few.</summary>
    public long MissedInLast(int rows) => times.Length == 0 ? 0 : times[Rows - 1] - times[Rows - 1 - rows] - rows;

    /// <summary>Asks for the columns that come soon. A processor does not follow so many rows by itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int row, long column) => Lanes.Prefetch((double*)starts[row] + column + 2 * Padding);

    public void CopyColumn(long column, Span<double> values)
    {
        for (int row = 0; row < Rows; row++)
        {
            values[row] = ((double*)starts[row])[column];
        }
    }

    /// <summary>At most so many columns, evenly spaced, in scratch memory.</summary>
    public KeptColumns Spaced(Call call, int most)
    {
        Block<long> places = call.Scratch.Take<long>(Math.Min(most, columns));
        for (int k = 0; k < places.Length; k++)
        {
            places[k] = k * columns / places.Length;
        }

        return new KeptColumns(Pick(call, places.Span), places, columns);
    }

    /// <summary>Some of the columns, in scratch memory.</summary>
    public MatrixView Pick(Call call, ReadOnlySpan<long> chosen)
    {
        Block<double> values = call.Scratch.Take<double>(Rows * chosen.Length);
        for (int k = 0; k < chosen.Length; k++)
        {
            CopyColumn(chosen[k], values.Slice(k * Rows, Rows));
        }

        return new MatrixView(
            values.Data, ElementType.Float64, Rows, chosen.Length, sizeof(double), Rows * sizeof(double));
    }
}
