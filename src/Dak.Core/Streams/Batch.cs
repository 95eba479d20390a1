using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Streams;

/// <summary>Rows that a monitor is given, in the order of their times. In scratch memory.</summary>
internal struct Batch
{
    public readonly MatrixView Rows;

    /// <summary>The monitor's place for each column, unless it is the column's own.</summary>
    public readonly Block<int> Places;

    /// <summary>The seconds in one unit of the times, or 0.</summary>
    public readonly double Unit;

    private readonly Block<Entry> entries;

    // The monitor's last time before the batch, and the rows at that time which the batch must be giving again.
    private readonly double lastBefore;
    private long repeats;

    /// <param name="times">One for each row, or none.</param>
    public unsafe Batch(
        Call call, in MatrixView rows, Block<int> places, ReadOnlySpan<double> times, double unit, in Arrivals seen)
    {
        Rows = rows;
        Places = places;
        Unit = unit;
        entries = call.Scratch.Take<Entry>(times.Length);
        double latest = double.NegativeInfinity;
        for (int row = 0; row < entries.Length; row++)
        {
            double stamp = unit > 0 ? times[row] * unit : times[row];
            bool isLate = row > 0 && entries[row - 1].Stamp == stamp ? entries[row - 1].IsLate : stamp <= latest;
            entries[row] = new Entry(row, stamp, isLate);
            latest = Math.Max(latest, stamp);
        }

        Sorting.By(entries.Span, &StampOf, &RowOf);
        lastBefore = seen.Last;
        repeats = entries.Length > 0 && entries[0].Stamp < seen.Last ? seen.AtLast : 0;

        static double StampOf(in Entry entry) => entry.Stamp;
        static double RowOf(in Entry entry) => entry.Row;
    }

    /// <summary>The row that comes at a place in the order.</summary>
    public readonly long Row(long place) => entries.Length == 0 ? place : entries[place].Row;

    public readonly double Stamp(long place) => entries.Length == 0 ? double.NaN : entries[place].Stamp;

    /// <summary>
    /// Whether the monitor has had the row. Several rows may share its last time. If the batch reaches back beyond that
    /// time, it has them all, and they are counted off. Otherwise a row's values tell.
    /// </summary>
    public bool IsOld(long place, in Arrivals seen, long fingerprint)
    {
        Entry entry = entries[place];
        if (entry.Stamp != seen.Last)
        {
            return entry.Stamp < seen.Last;
        }

        bool mayRepeat = entry.Stamp == lastBefore ? entries[0].Stamp == lastBefore : entry.IsLate;
        return (entry.Stamp == lastBefore && repeats-- > 0) || (mayRepeat && seen.Has(fingerprint));
    }

    /// <param name="IsLate">The batch had already reached its time, as where two files overlap.</param>
    private readonly record struct Entry(long Row, double Stamp, bool IsLate);
}
