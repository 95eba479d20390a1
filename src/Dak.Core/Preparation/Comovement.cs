using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>Series in which a change in how the columns move together is a step.</summary>
internal static class Comovement
{
    // Their products are fifteen series.
    private const int MostComponents = 5;

    /// <summary>
    /// For each row but the first, the products of the leading components of its direction from the row before.
    /// Directions forget drift, and the spread that all columns share. In scratch memory.
    /// </summary>
    public static Matrix Products(Call call, Matrix rows)
    {
        int count = Math.Min(MostComponents, rows.Length);
        var products = new Matrix(call.Scratch, rows.Count - 1, count * (count + 1) / 2);
        using ScratchScope scope = call.Scope();
        Matrix scores = Pooling.Components(call, Pooling.Directions(call, rows, lag: 1), count).Transposed(call);
        for (int t = 0; t < products.Count && !call.Failed; t++)
        {
            Span<double> own = scores[t];
            Vectors.Normalize(own, 1e-9);
            for (int a = 0, k = 0; a < count; a++)
            {
                for (int b = 0; b <= a; b++)
                {
                    products[t][k++] = own[a] * own[b] * (a == b ? 1 : Math.Sqrt(2));
                }
            }
        }

        return products;
    }
}
