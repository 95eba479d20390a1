using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>
/// A stretch of rows, averaged in blocks of equal length. D is a squared distance between the rows' distribution
/// functions, so -D / 2 gives the inner products G of any contrasts of the blocks.
/// </summary>
internal readonly struct PooledWindow : IGram
{
    public readonly CosineBasis Basis;
    public readonly PresentRows Present;

    /// <summary>The mean of the pair sums between the present rows of two blocks.</summary>
    public readonly Matrix Distances;

    /// <summary>G in the cosine basis.</summary>
    public readonly Matrix Gram;

    public readonly int First, BlockRows;

    public PooledWindow(Call call, in PairSums sums, PresentRows present, CosineBasis basis, int first, int blockRows)
    {
        Basis = basis;
        Present = present;
        Columns = sums.Columns;
        First = first;
        BlockRows = blockRows;
        Distances = new Matrix(call.Scratch, Blocks, Blocks);
        Gram = new Matrix(call.Scratch, basis.Frequencies, basis.Frequencies);
        using ScratchScope scope = call.Scope();
        var againstWaves = new Matrix(call.Scratch, basis.Frequencies, Blocks);
        if (!call.Failed)
        {
            Pool(sums);
            IsFlat = !Transform(againstWaves);
        }
    }

    public long Columns { get; }

    /// <summary>No two blocks differ.</summary>
    public bool IsFlat { get; }

    public int Blocks => Basis.Points.Count;

    public int End => Start(Blocks);

    public int Start(int block) => First + block * BlockRows;

    public double Diagonal(int frequency) => Gram[frequency][frequency];

    public void Multiply(ReadOnlySpan<double> vector, Span<double> result) => Gram.Combine(vector, result);

    private void Pool(in PairSums sums)
    {
        Span<int> starts = stackalloc int[Blocks + 1];
        for (int block = 0; block <= Blocks; block++)
        {
            starts[block] = Present.Before(Start(block)) - Present.Before(First);
        }

        ReadOnlySpan<int> rows = Present.In(new Run(First, End));
        for (int a = 0; a < Blocks; a++)
        {
            Span<double> totals = Distances[a];
            for (int later = starts[a]; later < starts[a + 1]; later++)
            {
                ReadOnlySpan<long> earlier = sums.Before(rows[later]);
                for (int b = 0, k = 0; b <= a; b++)
                {
                    for (int end = Math.Min(later, starts[b + 1]); k < end; k++)
                    {
                        totals[b] += earlier[rows[k]];
                    }
                }
            }

            // The pairs within a block count in both orders.
            totals[a] *= 2;
            for (int b = 0; b <= a; b++)
            {
                totals[b] /= Math.Max(1, (starts[a + 1] - starts[a]) * (starts[b + 1] - starts[b]));
            }
        }

        Distances.MirrorLower();
    }

    // False if there is nothing to scale.
    private bool Transform(Matrix againstWaves)
    {
        Distances.CombineEach(Basis.Waves, againstWaves);
        Basis.Points.CombineEach(againstWaves, Gram);
        double trace = 0, size = 0;
        for (int k = 0; k < Gram.Count; k++)
        {
            trace -= Gram[k][k];
            size += Distances[k][k + 1];
        }

        bool varies = trace > 1e-9 * size;
        for (int k = 0; k < Gram.Count; k++)
        {
            Vectors.Scale(Gram[k], varies ? -Gram.Count / trace : 0);
        }

        return varies;
    }
}
