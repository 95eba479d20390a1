using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Views;

/// <summary>
/// G, the double-centred -D / 2 of a run: the inner products of the rows' distribution functions about their mean.
/// </summary>
internal readonly struct RunGram
{
    public readonly Matrix Products;

    /// <summary>G(i,i), each row's squared distance from the mean.</summary>
    public readonly Block<double> Spreads;

    // Takes the products about any origin, and centres them.
    private RunGram(Call call, Matrix products)
    {
        int n = products.Count;
        Products = products;
        Spreads = call.Scratch.Take<double>(n);
        Block<double> means = call.Scratch.Take<double>(n);
        for (int i = 0; i < means.Length; i++)
        {
            means[i] = Vectors.Sum(Products[i]) / n;
        }

        double overall = Vectors.Sum(means.Span) / n;
        for (int i = 0; i < n && call.Continues((double)i / n); i++)
        {
            Span<double> row = Products[i];
            Vectors.Shift(row, overall - means[i]);
            Vectors.Add(row, -1, means.Span);
            Spreads[i] = row[i];
        }

        MeanSpread = Vectors.Sum(Spreads.Span) / n;
    }

    public int Rows => Products.Count;

    public double MeanSpread { get; }

    /// <summary>In scratch memory.</summary>
    public static RunGram Of(Call call, in SummedRun summed)
    {
        int n = summed.Run.Rows, first = summed.Run.First;
        var products = new Matrix(call.Scratch, n, n);
        double unit = -0.5 / summed.Sums.Divisor;
        for (int i = 0; i < n && call.Continues((double)i / n); i++)
        {
            Lanes.Convert(summed.Sums.Before(first + i)[first..], unit, products[i]);
        }

        if (!call.Failed)
        {
            products.MirrorLower();
        }

        return new RunGram(call, products);
    }

    /// <summary>
    /// The first entries of a row of the U-centred G, which is -A / 2. Centring leaves each row's own spread in its
    /// other products, and this does not. The entry on the diagonal means nothing.
    /// </summary>
    public void OffDiagonal(int row, Span<double> entries)
    {
        Products[row][..entries.Length].CopyTo(entries);
        Vectors.Shift(entries, (Spreads[row] - MeanSpread * Rows / (Rows - 1)) / (Rows - 2));
        Vectors.Add(entries, 1.0 / (Rows - 2), Spreads.Span);
    }
}
