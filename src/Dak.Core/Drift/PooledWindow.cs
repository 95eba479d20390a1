using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Drift;

/// <summary>
/// A stretch of rows, averaged in blocks of equal length. D is a squared distance between the rows' distribution
/// functions, so -D / 2 gives the inner products G of any contrasts of the blocks.
/// </summary>
internal readonly struct PooledWindow : IGram
{
    /// <summary>The most blocks. The algebra costs the cube of it.</summary>
    public const int MaxBlocks = 128;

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
        if (!call.Failed)
        {
            Pool(sums);
            IsFlat = !Transform();
        }
    }

    public long Columns { get; }

    /// <summary>No two blocks differ.</summary>
    public bool IsFlat { get; }

    public int Blocks => Basis.Points.Count;

    public int End => Start(Blocks);

    public int Start(int block) => First + block * BlockRows;

    public int BlockOf(int row) => (row - First) / BlockRows;

    /// <summary>The present rows of a block.</summary>
    public ReadOnlySpan<int> RowsOf(int block) => Present.In(new Run(Start(block), Start(block + 1)));

    /// <summary>The share of its block that a step at this row raises.</summary>
    public double ShareRaised(int location)
    {
        int block = BlockOf(location), after = Present.In(new Run(location, Start(block + 1))).Length;
        return after == 0 ? 0 : (double)after / RowsOf(block).Length;
    }

    /// <summary>The coefficients of a step at a row of the window.</summary>
    public void Step(int location, Span<double> shape)
    {
        Basis.Steps[BlockOf(location) + 1].CopyTo(shape);
        Vectors.Add(shape, ShareRaised(location), Basis.Points[BlockOf(location)]);
    }

    public double Diagonal(int frequency) => Gram[frequency][frequency];

    public void Multiply(ReadOnlySpan<double> vector, Span<double> result) => Gram.Combine(vector, result);

    private void Pool(in PairSums sums)
    {
        for (int a = 0; a < Blocks; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                double total = 0;
                foreach (int i in RowsOf(a))
                {
                    foreach (int j in RowsOf(b))
                    {
                        total += i == j ? 0 : sums[i, j];
                    }
                }

                Distances[a][b] = total / Math.Max(1, RowsOf(a).Length * RowsOf(b).Length);
                Distances[b][a] = Distances[a][b];
            }
        }
    }

    // False if there is nothing to scale.
    private bool Transform()
    {
        Span<double> againstWave = stackalloc double[Blocks];
        double trace = 0, size = 0;
        for (int k = 0; k < Gram.Count; k++)
        {
            Distances.Combine(Basis.Waves[k], againstWave);
            Basis.Points.Combine(againstWave, Gram[k]);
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
