using System.Runtime.Intrinsics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Views;

/// <summary>The largest z of up to four views for any order of the rows. Each view has a vector lane.</summary>
internal readonly unsafe struct JointScan
{
    private readonly Block<Vector256<double>> centred, weights;
    private readonly Splits splits;
    private readonly int rows;

    /// <summary>In scratch memory. A view whose variance is zero has z = 0.</summary>
    public JointScan(Call call, ReadOnlySpan<WeightedView> views, Splits splits)
    {
        this.splits = splits;
        rows = views[0].Pairs.Rows;
        centred = call.Scratch.Take<Vector256<double>>(rows * rows);
        weights = call.Scratch.Take<Vector256<double>>(rows);
        for (int lane = 0; lane < views.Length && !call.Failed; lane++)
        {
            CentredPairs pairs = views[lane].Pairs;
            for (int i = 0; i < rows && pairs.Variance > 0; i++)
            {
                ReadOnlySpan<double> row = pairs[i];
                for (int j = 0; j < rows; j++)
                {
                    ((double*)(centred.Data + i * rows + j))[lane] = row[j];
                }

                bool isSplit = i >= splits.First && i <= splits.Last;
                weights[i] = weights[i].WithElement(
                    lane, isSplit ? Math.Sqrt(NullCovariance.At(rows, i, i) / pairs.Variance) : 0);
            }
        }
    }

    /// <summary>
    /// Centring makes the sum over the pairs before a split equal that over the pairs after it, so each half of the
    /// splits is reached from its own end. Adding zero turns -0 into 0, on which processors disagree.
    /// </summary>
    public Vector256<double> LargestZ(ReadOnlySpan<int> order)
    {
        Vector256<double> early = default, late = default, best = Vector256.Create(double.MinValue);
        fixed (int* first = order[..rows])
        {
            int* last = first + rows - 1;
            for (int t = 2; t <= rows / 2; t++)
            {
                Vector256<double>* fromFirst = centred.Data + first[t - 1] * rows;
                Vector256<double>* fromLast = centred.Data + last[1 - t] * rows;
                Vector256<double> earlyLinks = default, lateLinks = default;
                for (nint k = 0; k < t - 1; k++)
                {
                    earlyLinks += fromFirst[first[k]];
                    lateLinks += fromLast[last[-k]];
                }

                early += earlyLinks;
                late += lateLinks;
                best = t < splits.First
                    ? best
                    : Vector256.MaxNative(best, Vector256.MaxNative(early, late) * weights[t]);
            }
        }

        return best + Vector256<double>.Zero;
    }
}
