using Dak.Core.Inference;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Views;

/// <summary>How alike each two rows of a run are, in one respect. Reordering the rows must only reorder it.</summary>
internal interface ISimilarity
{
    int Rows { get; }

    /// <summary>Writes those of a row with each earlier row.</summary>
    void Fill(int row, Span<double> earlier);
}

/// <summary>G itself, which is the paper's view.</summary>
internal readonly struct PlainProducts(RunGram gram) : ISimilarity
{
    public int Rows => gram.Rows;

    public void Fill(int row, Span<double> earlier) => gram.Products[row][..row].CopyTo(earlier);
}

/// <summary>-D, which centres to the same, and needs no memory.</summary>
internal readonly struct Nearness(SummedRun summed) : ISimilarity
{
    public int Rows => summed.Run.Rows;

    public void Fill(int row, Span<double> earlier)
    {
        for (int j = 0; j < row; j++)
        {
            earlier[j] = -summed.Sums[summed.Run.First + row, summed.Run.First + j];
        }
    }
}

/// <summary>G with its eigenvalues capped. Correlated columns move in a few directions, which hide a shift.</summary>
internal readonly struct DampedProducts(CappedSpectrum capped) : ISimilarity
{
    public int Rows => capped.Rows;

    public void Fill(int row, Span<double> earlier) => capped.Fill(row, earlier);
}

/// <summary>
/// |G(i,j)| / sqrt(s(i) s(j)), where s is the length of a row of G. Rows whose columns move together in the same way
/// lie along the same lines, on either side of the centre.
/// </summary>
internal readonly struct Alignments : ISimilarity
{
    private readonly RunGram gram;
    private readonly Block<double> scales;

    /// <summary>In scratch memory.</summary>
    public Alignments(Call call, RunGram gram)
    {
        this.gram = gram;
        scales = call.Scratch.Take<double>(gram.Rows);
        Span<double> products = call.Scratch.Take<double>(gram.Rows).Span;
        for (int i = 0; i < products.Length; i++)
        {
            gram.OffDiagonal(i, products);
            products[i] = 0;
            double squares = Vectors.Dot(products, products);
            scales[i] = squares > 1e-12 * gram.MeanSpread * gram.MeanSpread ? 1 / Math.Sqrt(Math.Sqrt(squares)) : 0;
        }
    }

    public int Rows => gram.Rows;

    public void Fill(int row, Span<double> earlier)
    {
        gram.OffDiagonal(row, earlier);
        Vectors.Multiply(earlier, scales.Span, earlier);
        Vectors.ScaleAbsolute(earlier, scales[row]);
    }
}

/// <summary>The products of one number for each row.</summary>
internal readonly struct ScoreProducts(RowScores scores) : ISimilarity
{
    public int Rows => scores.Values.Length;

    public void Fill(int row, Span<double> earlier)
    {
        earlier.Clear();
        Vectors.Add(earlier, scores.Values[row], scores.Values);
    }
}
