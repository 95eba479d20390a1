using Dak.Core.Platform;

namespace Dak.Core.Numerics;

/// <summary>A small dense matrix, kept as a list of vectors.</summary>
internal readonly struct Matrix(Allocator memory, int count, int length)
{
    private readonly Block<double> values = memory.Take<double>((long)count * length);

    /// <summary>The number of vectors.</summary>
    public int Count => count;

    /// <summary>The length of each.</summary>
    public int Length => length;

    public Span<double> this[int vector] => values.Slice((long)vector * length, length);

    /// <summary>The sum of the vectors, each times its weight. For a symmetric matrix M that is M weights.</summary>
    public void Combine(ReadOnlySpan<double> weights, Span<double> result)
    {
        result.Clear();
        int k = 0;
        for (; k + 4 <= count; k += 4)
        {
            Vectors.AddFour(result, weights.Slice(k, 4), values.Slice((long)k * length, 4 * length));
        }

        for (; k < count; k++)
        {
            Vectors.Add(result, weights[k], this[k]);
        }
    }

    /// <summary>Makes a square matrix symmetric, from its lower triangle.</summary>
    public void MirrorLower()
    {
        Span<double> all = values.Span;
        for (int i = 0; i < count; i++)
        {
            Span<double> row = this[i];
            for (int j = i + 1; j < row.Length; j++)
            {
                row[j] = all[j * length + i];
            }
        }
    }

    /// <summary>a' M b, for a symmetric matrix M.</summary>
    public double Form(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Span<double> product = stackalloc double[length];
        Combine(a, product);
        return Vectors.Dot(product, b);
    }
}
