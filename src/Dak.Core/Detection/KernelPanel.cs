using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.Views;

namespace Dak.Core.Detection;

/// <summary>
/// Columns whose rows have the inner products G of the pair matrix. They stand for the ranks of a table that is too
/// wide to hold, or of which there are only sums.
/// </summary>
internal static class KernelPanel
{
    // More would add little to the freedom that pooling allows.
    private const int MostColumns = 1024;

    /// <summary>In scratch memory.</summary>
    public static Panel Of(Call call, in Sample sample, Block<double> times)
    {
        int n = sample.Present.Count, length = (int)BitOperations.RoundUpToPowerOf2((uint)n);
        var columns =
            new Matrix(call.Scratch, sample.Whole.AreZero ? 0 : Math.Min(length, MostColumns), sample.Whole.Rows);
        Block<double> grains = call.Scratch.Take<double>(columns.Count);
        columns.Values.Span.Fill(double.NaN);
        using (call.Scope())
        {
            Matrix root = columns.Count == 0 ? default : Root(call, sample);
            var fourier = new Fourier(call, length);
            Span<Complex> row = call.Scratch.Take<Complex>(length).Span;
            for (int i = 0; i < root.Count && call.Continues(0); i++)
            {
                // A rotation by random signs and Hartley's transform, after which every column is like the others.
                Generator signs = Seeds.StartingVector();
                for (int j = 0; j < length; j++)
                {
                    row[j] = j >= n ? 0 : signs.Uniform() < 0.5 ? root[i][j] : -root[i][j];
                }

                fourier.Transform(call, row);
                for (int j = 0; j < columns.Count; j++)
                {
                    columns[j][sample.Present[i]] = row[j].Real + row[j].Imaginary;
                }
            }
        }

        return call.Failed ? default : Panel.Of(call, columns, times, grains);
    }

    // Fitted distances of missing values can leave G indefinite. A little white noise mends that.
    private static Matrix Root(Call call, in Sample sample)
    {
        var root = new Matrix(call.Scratch, sample.Present.Count, sample.Present.Count);
        using ScratchScope scope = call.Scope();
        RunGram gram = RunGram.Of(call, new SummedRun(sample.Runs.Whole, Run.All(root.Count)));
        for (double ridge = 1e-6; ridge < 1e3 && !call.Failed; ridge *= 10)
        {
            for (int i = 0; i < root.Count; i++)
            {
                gram.Products[i].CopyTo(root[i]);
                root[i][i] += ridge * gram.MeanSpread;
            }

            if (Cholesky.Factor(call, root))
            {
                break;
            }
        }

        return root;
    }
}
