using Dak.Core.Platform;

namespace Dak.Core.NullLaws;

/// <summary>One thread's orders of the rows, each in a vector lane, and room for their links.</summary>
internal readonly unsafe struct OrderBatch(Allocator memory, int capacity, bool gaps)
{
    /// <summary>By vector of orders, and then by row.</summary>
    public readonly Block<Vector<long>> Places = memory.Take<Vector<long>>(Entries(capacity));

    public readonly Block<Vector<long>> Links = memory.Take<Vector<long>>(Entries(capacity));
    public readonly Block<Vector<long>> VarianceLinks = memory.Take<Vector<long>>(gaps ? Entries(capacity) : 0);

    private readonly Block<int> rowsInOrder = memory.Take<int>((long)Size(capacity) * capacity);

    /// <summary>The most orders. A matrix too large for the cache is fetched once for several vectors.</summary>
    public static int Size(int rows) => rows <= 256 ? 8 : rows <= 1024 ? 32 : 64;

    /// <summary>Where an order's entry for the first row lies, in elements. The others are a vector apart.</summary>
    public static long Lane(int order, int rows) =>
        (long)(order - order % Vector<long>.Count) * LanePairs.Padded(rows) + order % Vector<long>.Count;

    public int* Order(int order, int rows) => rowsInOrder.Data + (long)order * rows;

    /// <summary>Returns the number of vectors that they fill.</summary>
    public int Fill(RowOrders orders, long first, int count)
    {
        for (int k = 0, rows = orders.Rows; k < count; k++)
        {
            Span<int> order = rowsInOrder.Slice((long)k * rows, rows);
            orders.Fill(first + k, order);
            long* places = (long*)Places.Data + Lane(k, rows);
            long place = 0;
            foreach (int row in order)
            {
                places[row * Vector<long>.Count] = place++;
            }
        }

        return (count + Vector<long>.Count - 1) / Vector<long>.Count;
    }

    private static long Entries(int rows) => (long)Size(rows) / Vector<long>.Count * LanePairs.Padded(rows);
}
