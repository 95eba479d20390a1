using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.NullLaws;

/// <summary>
/// The largest z of a view of the pairs for any order of the rows, in N^2 / (2 lanes) steps. It is
/// -sqrt(K(t,t) / V) times the sum of A over the first t rows of the order.
/// </summary>
/// <param name="gaps">Whether a curve may have uneven gaps, which takes a second matrix.</param>
internal unsafe struct PermutedScan(Allocator memory, int capacity, bool gaps)
{
    private readonly Block<double> weights = memory.Take<double>(capacity), work = memory.Take<double>(capacity);
    private LanePairs centred = new(memory, capacity);
    private PermutedGaps gapRatios = gaps ? new PermutedGaps(memory, capacity) : default;
    private Splits splits;

    public bool AllowsForGaps { get; private set; }

    /// <summary>Orders that tie in exact arithmetic differ by far less than this.</summary>
    public static double Tolerance(double z) => 1e-9 * (1 + Math.Abs(z));

    /// <summary>Takes a curve that is not flat, and the splits to maximize over.</summary>
    public void Load(Call call, in ScanCurve curve, Splits among)
    {
        LoadView(call, curve.Pairs, among);
        AllowsForGaps = curve.AllowsForGaps;
        if (AllowsForGaps && !call.Failed)
        {
            gapRatios.Load(call, curve, work.Span);
        }
    }

    /// <summary>Takes any view whose variance is not zero, and the splits to maximize over.</summary>
    public void LoadView<TView>(Call call, TView view, Splits among) where TView : struct, IPairView
    {
        int rows = view.Rows;
        splits = among;
        AllowsForGaps = false;
        if (call.Failed)
        {
            return;
        }

        // By Cauchy and Schwarz, from the sum of all the squares.
        centred.Begin(rows, bound: rows * Math.Sqrt(rows * view.Variance) / view.Unit);
        for (int t = splits.First; t <= splits.Last; t++)
        {
            weights[t] = -Math.Sqrt(NullCovariance.At(rows, t, t) / view.Variance) * view.Unit * centred.Unit;
        }

        for (int i = 0; i < rows && (i % 64 != 0 || call.Continues((double)i / rows)); i++)
        {
            view.FillRow(i, work.Slice(0, i));
            centred.SetRow(i, work.Slice(0, i));
        }
    }

    /// <summary>For as many orders as there are maxima, from the one with this number, within one batch.</summary>
    public readonly void MaxZ(RowOrders orders, long first, in OrderBatch batch, Span<double> maxima)
    {
        int vectors = batch.Fill(orders, first, maxima.Length);
        centred.Link(batch.Places.Data, batch.Links.Data, vectors);
        if (AllowsForGaps)
        {
            gapRatios.Variances.Link(batch.Places.Data, batch.VarianceLinks.Data, vectors);
        }

        for (int k = 0; k < maxima.Length; k++)
        {
            int* order = batch.Order(k, orders.Rows);
            long lane = OrderBatch.Lane(k, orders.Rows);
            long* links = (long*)batch.Links.Data + lane;

            // Adding zero turns -0 into 0, on which processors disagree.
            maxima[k] = 0.0 + (AllowsForGaps
                ? MaxZWithGaps(order, links, (long*)batch.VarianceLinks.Data + lane)
                : PlainMaxZ(order, links));
        }
    }

    private readonly double PlainMaxZ(int* order, long* links)
    {
        double within = 0, best = double.NegativeInfinity;
        double* weight = weights.Data;
        for (int t = 1; t < splits.First; t++)
        {
            within += links[order[t - 1] * Vector<long>.Count];
        }

        for (nint t = splits.First, last = splits.Last; t <= last; t++)
        {
            within += links[order[t - 1] * Vector<long>.Count];
            best = double.MaxNative(best, within * weight[t]);
        }

        return best;
    }

    private readonly double MaxZWithGaps(int* order, long* links, long* varianceLinks)
    {
        double within = 0, withinVariance = 0, placedVariance = 0, best = double.NegativeInfinity;
        for (int t = 1; t <= splits.Last; t++)
        {
            int row = order[t - 1];
            within += links[row * Vector<long>.Count];
            withinVariance += varianceLinks[row * Vector<long>.Count] * gapRatios.Variances.Unit;
            placedVariance += gapRatios.RowTotal(row);
            if (t >= splits.First)
            {
                double ratio = gapRatios.Ratio(t, withinVariance, placedVariance);
                best = Math.Max(best, within * weights[t] / Math.Sqrt(ratio));
            }
        }

        return best;
    }
}
