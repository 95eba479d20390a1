namespace Dak.Core;

/// <summary>The largest z for any order of the rows, from the centred matrix alone, in N^2 / lanes steps.</summary>
internal unsafe struct Permuter
{
    public int Rows;

    private const int Band = 64;

    private Block<double> centred, weights;
    private int stride, firstSplit, lastSplit;

    // With uneven gaps, each order has its own gap ratios, which come from the pairs' variances.
    private Block<double> pairVariances, rowVariances;
    private double totalVariance;
    private bool allowsForGaps, ofBlocks;

    /// <param name="gaps">Whether a curve may have uneven gaps, which takes a second matrix.</param>
    public static bool TryCreate(ref Call call, ref Arena arena, int capacity, bool gaps, out Permuter permuter)
    {
        permuter = default;
        return call.Allocate(ref arena, (long)capacity * Stride(capacity), out permuter.centred)
            && call.Allocate(ref arena, capacity + 2, out permuter.weights)
            && (!gaps || (call.Allocate(ref arena, permuter.centred.Length, out permuter.pairVariances)
                && call.Allocate(ref arena, capacity, out permuter.rowVariances)));
    }

    /// <summary>Orders that tie in exact arithmetic differ by far less than this.</summary>
    public static double Tolerance(double z) => 1e-9 * (1 + Math.Abs(z));

    /// <summary>Takes a curve that is not flat, and the range of splits to maximize over.</summary>
    public bool TryLoad(ref Call call, in ScanCurve curve, int first, int last)
    {
        (Rows, stride, firstSplit, lastSplit) = (curve.Rows, Stride(curve.Rows), first, last);
        for (int start = 0; start < Rows; start += Band)
        {
            // A band of rows at a time, so that the mirrored writes share cache lines.
            for (int j = 0, end = Math.Min(Rows, start + Band); j < end; j++)
            {
                for (int i = Math.Max(start, j); i < end; i++)
                {
                    centred[(long)i * stride + j] = centred[(long)j * stride + i] = i == j ? 0 : curve.Centred(i, j);
                }
            }

            if (start > 0 && !call.Proceed((double)start / Rows))
            {
                return false;
            }
        }

        for (int t = first; t <= last; t++)
        {
            weights[t] = -Math.Sqrt(NullCovariance.At(Rows, t, t) / curve.Variance) * curve.CentredScale;
        }

        allowsForGaps = curve.AllowsForGaps;
        ofBlocks = curve.IsOfBlocks;
        return !allowsForGaps || TryLoadPairVariances(ref call, curve);
    }

    /// <summary>The statistic of random order number <paramref name="draw"/> under a seed.</summary>
    public readonly double Draw(long seed, long draw, in Workspace workspace)
    {
        new Generator(seed, draw).Permute(workspace.Order.Slice(0, Rows));
        return MaxZ(workspace);
    }

    /// <summary>The statistic of the order in the workspace.</summary>
    public readonly double MaxZ(in Workspace workspace) => allowsForGaps ? MaxZWithGaps(workspace) : PlainMaxZ(workspace);

    private readonly double PlainMaxZ(in Workspace workspace)
    {
        // links[j] is the sum of A between row j and the rows placed so far. Rows are placed two at a time.
        double* links = workspace.Links.Data, matrix = centred.Data, weight = weights.Data;
        int* order = workspace.Order.Data;
        long step = stride;
        int first = firstSplit, last = lastSplit;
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

        // Adding zero turns -0 into 0, on which processors' maxima disagree.
        return best + 0.0;
    }

    private readonly double MaxZWithGaps(in Workspace workspace)
    {
        double* links = workspace.Links.Data, varianceLinks = workspace.VarianceLinks.Data;
        new Span<double>(links, stride).Clear();
        new Span<double>(varianceLinks, stride).Clear();
        double within = 0, withinVariance = 0, placedVariance = 0, best = double.NegativeInfinity;
        for (int t = 1; t <= lastSplit; t++)
        {
            int row = workspace.Order[t - 1];
            within += links[row];
            withinVariance += varianceLinks[row];
            placedVariance += rowVariances[row];
            if (t >= firstSplit)
            {
                double ratio = SplitVariance.Ratio(Rows, t, withinVariance, placedVariance, totalVariance, ofBlocks);
                best = Math.Max(best, within * weights[t] / Math.Sqrt(ratio));
            }

            double* a = centred.Data + (long)row * stride, variances = pairVariances.Data + (long)row * stride;
            for (int j = 0; j < stride; j += Vector<double>.Count)
            {
                (Vector.Load(links + j) + Vector.Load(a + j)).Store(links + j);
                (Vector.Load(varianceLinks + j) + Vector.Load(variances + j)).Store(varianceLinks + j);
            }
        }

        return best + 0.0;
    }

    private bool TryLoadPairVariances(ref Call call, in ScanCurve curve)
    {
        totalVariance = 0;
        for (int i = 0; i < Rows; i++)
        {
            rowVariances[i] = pairVariances[(long)i * stride + i] = 0;
            for (int j = 0; j < i; j++)
            {
                double variance = curve.PairVariance.At(curve.Coverage(i, j));
                pairVariances[(long)i * stride + j] = pairVariances[(long)j * stride + i] = variance;
                rowVariances[i] += variance;
                rowVariances[j] += variance;
                totalVariance += variance;
            }

            if (i % Band == Band - 1 && !call.Proceed((double)i / Rows))
            {
                return false;
            }
        }

        return true;
    }

    private static int Stride(int rows) => Lanes.RoundUp(rows, Vector<double>.Count);

    /// <summary>One thread's buffers.</summary>
    public struct Workspace
    {
        public Block<int> Order;
        public Block<double> Links, VarianceLinks;

        public static bool TryCreate(ref Call call, ref Arena arena, int capacity, out Workspace workspace)
        {
            workspace = default;
            return call.Allocate(ref arena, capacity, out workspace.Order)
                && call.Allocate(ref arena, Stride(capacity), out workspace.Links)
                && call.Allocate(ref arena, Stride(capacity), out workspace.VarianceLinks);
        }
    }
}
