using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.NullLaws;

/// <summary>
/// The largest z of one or more scans of the same rows, under each of a set of orders. The scans share the orders, so
/// any combination of their statistics has an exact null law too.
/// </summary>
internal readonly struct PermutedMaxima(Block<double> values, long orders)
{
    /// <summary>One scan's, by the number of the order.</summary>
    public Span<double> this[int scan] => values.Slice(scan * orders, (int)orders);

    /// <summary>In scratch memory. Each order is made once.</summary>
    public static PermutedMaxima Of(Call call, ReadOnlySpan<PermutedScan> scans, RowOrders orders, long? threads)
    {
        int rows = orders.Rows;
        int workers = Workers.For(call, threads, cycles: (scans.Length * rows / 8.0 + 6) * rows * orders.Count);
        var job = new Job
        {
            Orders = orders,
            Scans = call.Scratch.Copy(scans),
            Maxima = call.Scratch.Take<double>(scans.Length * orders.Count),
            Workspaces = call.Scratch.Take<OrderWorkspace>(workers),
            Batch = Math.Max(1, 100_000 / ((long)rows * rows)),
        };
        for (int w = 0; w < job.Workspaces.Length; w++)
        {
            job.Workspaces[w] = new OrderWorkspace(call.Scratch, rows);
        }

        Team.Run(call, ref job, (orders.Count + job.Batch - 1) / job.Batch, orders.Count, workers);
        return new PermutedMaxima(job.Maxima, orders.Count);
    }

    private struct Job : IJob
    {
        public RowOrders Orders;
        public Block<PermutedScan> Scans;
        public Block<OrderWorkspace> Workspaces;
        public Block<double> Maxima;
        public long Batch;

        public readonly bool Run(long item, int worker, ref Team team)
        {
            ref OrderWorkspace workspace = ref Workspaces[worker];
            long end = Math.Min(Orders.Count, (item + 1) * Batch);
            for (long number = item * Batch; number < end; number++)
            {
                Orders.Fill(number, workspace.Order.Span);
                for (int scan = 0; scan < Scans.Length; scan++)
                {
                    Maxima[scan * Orders.Count + number] = Scans[scan].MaxZ(workspace);
                }
            }

            return team.Advance(worker, Batch);
        }
    }
}
