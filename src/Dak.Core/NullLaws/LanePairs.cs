using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.NullLaws;

/// <summary>
/// A symmetric matrix with a zero diagonal, laid out to be summed under many orders of its rows at once. Each order has
/// a vector lane, and entries are rounded to whole units, whose sums are exact and fast.
/// </summary>
internal unsafe struct LanePairs(Allocator memory, int capacity)
{
    /// <summary>Rows are taken this many at a time, and padded to a multiple of it.</summary>
    public const int RowBlock = 4;

    // The lower triangle is kept in panels of this many columns, whose places and links fit the first cache.
    private const int Panel = 128;

    // The rows of a panel that stay in the second cache while every vector of orders reads them.
    private const int Band = 128;

    private readonly Block<long> entries = memory.Take<long>(Start(Padded(capacity), PanelsOf(capacity)));
    private readonly Block<long> withLater = memory.Take<long>(Padded(capacity));
    private int padded;

    public static int Padded(int rows) => Lanes.RoundUp(rows, RowBlock);

    /// <summary>What a link is multiplied by. It is a power of two, so whole entries stay exact if they can.</summary>
    public double Unit { get; private set; }

    /// <summary>Makes way for a matrix of so many rows, which are then set in order.</summary>
    /// <param name="bound">At least the sum of the sizes of any row's entries.</param>
    public void Begin(int rows, double bound)
    {
        Unit = Math.ScaleB(1, Math.ILogB(bound) - 61);
        padded = Padded(rows);
        withLater.Span.Clear();
        for (int row = rows; row < padded; row++)
        {
            SetRow(row, []);
        }
    }

    /// <param name="earlier">The row's entries before the diagonal.</param>
    public readonly void SetRow(int row, ReadOnlySpan<double> earlier)
    {
        for (int first = 0, width = Width(padded); first <= row; first += Panel)
        {
            Span<long> part = entries.Slice(Start(padded, first / Panel) + (long)(row - first) * width, width);
            ReadOnlySpan<double> values = earlier.IsEmpty ? [] : earlier[first..Math.Min(first + width, row)];
            Lanes.Convert(values, 1 / Unit, part);
            part[values.Length..].Clear();
            PairSums.Add(withLater.Slice(first, values.Length), part[..values.Length]);
        }
    }

    /// <summary>Each row's link: the sum of its entries with the rows that an order places before it.</summary>
    /// <param name="places">Where each order puts each row, for one vector of orders after another.</param>
    public readonly void Link(Vector<long>* places, Vector<long>* links, int vectors)
    {
        for (int vector = 0; vector < vectors; vector++)
        {
            for (int row = 0; row < padded; row++)
            {
                links[vector * padded + row] = new Vector<long>(withLater.Data[row]);
            }
        }

        for (int first = 0, width = Width(padded); first < padded; first += Panel)
        {
            long* panel = entries.Data + Start(padded, first / Panel);
            for (int done = 0; done < padded - first; done += Band)
            {
                for (int vector = 0, origin = first; vector < vectors; vector++, origin += padded)
                {
                    int last = Math.Min(done + Band, padded - first);
                    LinkBand(panel, width, done, last, places + origin, links + origin);
                }
            }
        }
    }

    private static int Width(int padded) => Math.Min(Panel, padded);

    private static int PanelsOf(int rows) => (rows + Panel - 1) / Panel;

    private static long Start(int padded, long panel) =>
        Width(padded) * (panel * padded - Panel * panel * (panel - 1) / 2);

    // An entry starts with the earlier row j, and moves to the later row i in the lanes that place j before i.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void LinkBand(
        long* panel, nint width, nint first, nint last, Vector<long>* places, Vector<long>* links)
    {
        for (nint i = first; i < last; i += RowBlock)
        {
            Vector<long> placeA = places[i], placeB = places[i + 1], placeC = places[i + 2], placeD = places[i + 3];
            Vector<long> linkA = default, linkB = default, linkC = default, linkD = default, moved = default;
            long* a = panel + i * width, b = a + width, c = b + width, d = c + width;
            long* ahead = a + 2 * RowBlock * width;
            for (nint j = 0, end = Math.Min(width, i + RowBlock); j < end; j++)
            {
                Vector<long> place = places[j], before = links[j] + moved;
                linkA = Lanes.AddIfLess(linkA, place, placeA, a + j);
                linkB = Lanes.AddIfLess(linkB, place, placeB, b + j);
                linkC = Lanes.AddIfLess(linkC, place, placeC, c + j);
                linkD = Lanes.AddIfLess(linkD, place, placeD, d + j);
                moved = linkA + linkB + (linkC + linkD);
                links[j] = before - moved;
                Lanes.Prefetch(ahead + RowBlock * j);
            }

            links[i] += linkA;
            links[i + 1] += linkB;
            links[i + 2] += linkC;
            links[i + 3] += linkD;
        }
    }
}
