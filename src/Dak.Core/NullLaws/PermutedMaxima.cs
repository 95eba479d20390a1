using Dak.Core.Platform;

namespace Dak.Core.NullLaws;

/// <summary>The largest z of a scan under each of many orders, on as many threads as pay.</summary>
internal static class PermutedMaxima
{
    /// <summary>For as many orders as there are maxima, from the one with this number.</summary>
    public static void Fill(
        Call call, in PermutedScan scan, RowOrders orders, long first, Block<double> maxima, long? threads)
    {
        using ScratchScope scope = call.Scope();
        int workers = Workers.For(call, threads, Cycles(orders.Rows) * maxima.Length);
        var job = new Job
        {
            Scan = scan,
            Orders = orders,
            First = first,
            Maxima = maxima,
            Batches = call.Scratch.Take<OrderBatch>(workers),

            // Reading the clock would cost as much as a short order does.
            PerItem = OrderBatch.Size(orders.Rows) * (long)Math.Ceiling(4000 / Cycles(orders.Rows)),
        };
        for (int w = 0; w < job.Batches.Length; w++)
        {
            job.Batches[w] = new OrderBatch(call.Scratch, orders.Rows, scan.AllowsForGaps);
        }

        Team.Run(call, ref job, (maxima.Length + job.PerItem - 1) / job.PerItem, maxima.Length, workers);
    }

    /// <summary>About what one order takes.</summary>
    private static double Cycles(int rows) => (rows / 16.0 + 8) * rows;

    private struct Job : IJob
    {
        public PermutedScan Scan;
        public RowOrders Orders;
        public Block<OrderBatch> Batches;
        public Block<double> Maxima;
        public long First, PerItem;

        public readonly bool Run(long item, int worker, ref Team team)
        {
            long end = Math.Min(Maxima.Length, (item + 1) * PerItem), size = OrderBatch.Size(Orders.Rows);
            for (long next = item * PerItem; next < end; next += size)
            {
                Scan.MaxZ(Orders, First + next, Batches[worker], Maxima.Slice(next, (int)Math.Min(size, end - next)));
            }

            return team.Advance(worker, PerItem);
        }
    }
}
