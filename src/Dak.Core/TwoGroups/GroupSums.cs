using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.NullLaws;
using Dak.Core.Platform;

namespace Dak.Core.TwoGroups;

/// <summary>
/// The sum of A over the pairs within the smaller of two groups, for the observed grouping and for random ones, without
/// the pair matrix. A walk up each column's order keeps a running count and rank sum for every grouping. In scratch
/// memory.
/// </summary>
internal readonly struct GroupSums
{
    /// <summary>
    /// The observed one first. Gaps leave a column more or fewer of the group's rows, so each column is scaled to the
    /// variance that it would have with its usual number.
    /// </summary>
    public readonly Block<double> Evened;

    private const int PlacesBetweenReports = 1 << 14;

    private readonly Run group;
    private readonly Ties ties;

    public GroupSums(Call call, in ColumnOrders orders, Run group, Ties ties, Draws draws)
    {
        this.group = group;
        this.ties = ties;
        Evened = call.Scratch.Take<double>(draws.Count + 1);
        int atOnce = Groupings.AtOnce(orders.Rows, group.Rows);
        for (long first = 0; first < Evened.Length && !call.Failed; first += atOnce)
        {
            using ScratchScope scope = call.Scope();
            int count = (int)Math.Min(atOnce, Evened.Length - first);
            var groupings = new Groupings(call, orders.Rows, group, draws.Seed, first, count);
            Block<Running> running = call.Scratch.Take<Running>(count);
            for (int column = 0; column < orders.Columns; column++)
            {
                double done = (first + (double)count * column / orders.Columns) / Evened.Length;
                if (call.ContinuesOuter(ColumnOrders.Share + (1 - ColumnOrders.Share) * done)
                    && orders[column].Count >= Limits.MinRows)
                {
                    Walk(call, orders[column], groupings, running.Span);
                    Add(running.Span, orders[column].Count, orders.Rows, Evened.Slice(first, count));
                    Observed += first == 0 ? running[0].Within : 0;
                    InGroup += first == 0 ? running[0].Count : 0;
                    InAll += first == 0 ? orders[column].Count : 0;
                }
            }
        }
    }

    /// <summary>The observed sum, as it is.</summary>
    public double Observed { get; }

    /// <summary>The values that were used, in the smaller group and in both.</summary>
    public double InGroup { get; }

    /// <inheritdoc cref="InGroup"/>
    public double InAll { get; }

    private static double PairProduct(double n, double t) => t * (t - 1) * (n - t) * (n - t - 1);

    private void Walk(Call call, SortedRows sorted, in Groupings groupings, Span<Running> running)
    {
        var column = new RankedColumn(sorted, ties);
        running.Clear();
        for (int lower = 0, upper; lower < sorted.Count; lower = upper)
        {
            upper = sorted.EndOfTie(lower);
            RankedValue value = column.At(lower, upper);
            for (int place = lower; place < upper; place++)
            {
                if (place % PlacesBetweenReports == 0 && !call.Continues(0))
                {
                    return;
                }

                foreach (ushort choice in groupings[sorted[place]])
                {
                    running[choice].Add(value);
                }
            }
        }
    }

    private void Add(ReadOnlySpan<Running> running, double observed, int rows, Span<double> sums)
    {
        double usual = PairProduct(observed, Math.Max(2, group.Rows * observed / rows));
        for (int choice = 0; choice < sums.Length; choice++)
        {
            double own = PairProduct(observed, running[choice].Count);
            sums[choice] += own > 0 ? running[choice].Within * Math.Sqrt(usual / own) : 0;
        }
    }

    private struct Running
    {
        public double Count;

        // Of the members so far; the number and High of those below the latest value, and that value's High.
        private double distances, fits, below, highsBelow, latest;

        public readonly double Within => distances - (Count - 1) * fits;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(in RankedValue value)
        {
            if (value.High != latest)
            {
                highsBelow += (Count - below) * latest;
                below = Count;
                latest = value.High;
            }

            distances += below * value.Low - highsBelow;
            fits += value.Fit;
            Count++;
        }
    }
}
