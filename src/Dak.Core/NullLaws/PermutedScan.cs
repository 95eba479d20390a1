using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.NullLaws;

/// <summary>
/// The largest z of a view of the pairs for any order of the rows, in N^2 / lanes steps. It is
/// -sqrt(K(t,t) / V) times the sum of A over the first t rows of the order.
/// </summary>
/// <param name="gaps">Whether a curve may have uneven gaps, which takes a second matrix.</param>
internal unsafe struct PermutedScan(Allocator memory, int capacity, bool gaps)
{
    private const int Band = 64;

    private readonly Block<double> centred = memory.Take<double>((long)capacity * Stride(capacity));
    private readonly Block<double> weights = memory.Take<double>(capacity + 2);
    private PermutedGaps gapRatios = gaps ? new PermutedGaps(memory, capacity) : default;
    private bool allowsForGaps;
    private Splits splits;
    private int stride;

    /// <summary>Orders that tie in exact arithmetic differ by far less than this.</summary>
    public static double Tolerance(double z) => 1e-9 * (1 + Math.Abs(z));

    /// <summary>The length of a matrix's row, in whole vectors.</summary>
    public static int Stride(int rows) => Lanes.RoundUp(rows, Vector<double>.Count);

    /// <summary>Takes a curve that is not flat, and the splits to maximize over.</summary>
    public void Load(Call call, in ScanCurve curve, Splits among)
    {
        LoadView(call, curve.Pairs, among);
        allowsForGaps = curve.AllowsForGaps;
        if (allowsForGaps)
        {
            gapRatios.Load(call, curve);
        }
    }

    /// <summary>Takes any view whose variance is not zero, and the splits to maximize over.</summary>
    public void LoadView<TView>(Call call, TView view, Splits among) where TView : struct, IPairView
    {
        int rows = view.Rows;
        stride = Stride(rows);
        splits = among;
        allowsForGaps = false;
        if (call.Failed)
        {
            return;
        }

        for (int t = splits.First; t <= splits.Last; t++)
        {
            weights[t] = -Math.Sqrt(NullCovariance.At(rows, t, t) / view.Variance) * view.Unit;
        }

        // A band of rows at a time, so that the mirrored writes share cache lines.
        for (int start = 0; start < rows && call.Continues((double)start / rows); start += Band)
        {
            int end = Math.Min(rows, start + Band);
            for (int j = 0; j < end; j++)
            {
                for (int i = Math.Max(start, j); i < end; i++)
                {
                    double value = i == j ? 0 : view.Centred(i, j);
                    centred[(long)i * stride + j] = value;
                    centred[(long)j * stride + i] = value;
                }
            }
        }
    }

    /// <summary>For the order in the workspace. Adding zero turns -0 into 0, on which processors disagree.</summary>
    public readonly double MaxZ(in OrderWorkspace workspace) =>
        (allowsForGaps ? MaxZWithGaps(workspace) : PlainMaxZ(workspace)) + 0.0;

    private readonly double PlainMaxZ(in OrderWorkspace workspace)
    {
        // links[j] is the sum of A between row j and the rows placed so far. Rows are placed two at a time.
        double* links = workspace.Links.Data, matrix = centred.Data, weight = weights.Data;
        int* order = workspace.Order.Data;
        long step = stride;
        int first = splits.First, last = splits.Last;
        double within = 0, best = double.NegativeInfinity;
        new Span<double>(links, (int)step).Clear();
        for (int t = 0; t < last; t += 2)
        {
            double* a = matrix + order[t] * step, b = matrix + order[t + 1] * step;
            double odd = within + links[order[t]];
            within = odd + (links[order[t + 1]] + a[order[t + 1]]);
            best = t + 1 >= first ? double.MaxNative(best, odd * weight[t + 1]) : best;
            best = t + 2 >= first && t + 2 <= last ? double.MaxNative(best, within * weight[t + 2]) : best;
            for (long j = 0; j < step; j += Vector<double>.Count)
            {
                (Vector.Load(links + j) + (Vector.Load(a + j) + Vector.Load(b + j))).Store(links + j);
            }
        }

        return best;
    }

    private readonly double MaxZWithGaps(in OrderWorkspace workspace)
    {
        double* links = workspace.Links.Data, varianceLinks = workspace.VarianceLinks.Data;
        new Span<double>(links, stride).Clear();
        new Span<double>(varianceLinks, stride).Clear();
        double within = 0, withinVariance = 0, placedVariance = 0, best = double.NegativeInfinity;
        for (int t = 1; t <= splits.Last; t++)
        {
            int row = workspace.Order[t - 1];
            within += links[row];
            withinVariance += varianceLinks[row];
            placedVariance += gapRatios.RowTotal(row);
            if (t >= splits.First)
            {
                double ratio = gapRatios.Ratio(t, withinVariance, placedVariance);
                best = Math.Max(best, within * weights[t] / Math.Sqrt(ratio));
            }

            double* a = centred.Data + (long)row * stride, variances = gapRatios.Row(row);
            for (int j = 0; j < stride; j += Vector<double>.Count)
            {
                (Vector.Load(links + j) + Vector.Load(a + j)).Store(links + j);
                (Vector.Load(varianceLinks + j) + Vector.Load(variances + j)).Store(varianceLinks + j);
            }
        }

        return best;
    }
}

/// <summary>One thread's order of the rows, and the buffers in which any <see cref="PermutedScan"/> walks it.</summary>
internal readonly struct OrderWorkspace(Allocator memory, int capacity)
{
    public readonly Block<int> Order = memory.Take<int>(capacity);
    public readonly Block<double> Links = memory.Take<double>(PermutedScan.Stride(capacity));
    public readonly Block<double> VarianceLinks = memory.Take<double>(PermutedScan.Stride(capacity));
}
