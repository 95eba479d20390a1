using Dak.Core.Platform;

namespace Dak.Core.Numerics;

/// <summary>A small dense matrix, kept as a list of vectors.</summary>
internal readonly struct Matrix(Block<double> values, int count, int length)
{
    // A matrix of longer vectors is best read in the order in which it lies.
    private const int CachedLength = 256;

    private readonly Block<double> values = values;

    /// <summary>Of zeros.</summary>
    public Matrix(Allocator memory, int count, int length)
        : this(memory.Take<double>((long)count * length), count, length)
    {
    }

    /// <summary>The number of vectors.</summary>
    public int Count => count;

    /// <summary>The length of each.</summary>
    public int Length => length;

    public Span<double> this[int vector] => values.Slice((long)vector * length, length);

    /// <summary>The vectors, end to end.</summary>
    public Block<double> Values => values;

    /// <summary>Some of the vectors, in the same memory.</summary>
    public Matrix Part(int first, int vectors) =>
        new(values.Part((long)first * length, (long)vectors * length), vectors, length);

    /// <summary>A vector for each place in these.</summary>
    public Matrix Transposed(Call call)
    {
        var turned = new Matrix(call.Scratch, length, count);
        for (int i = 0; i < count && !call.Failed; i++)
        {
            ReadOnlySpan<double> vector = this[i];
            for (int j = 0; j < length; j++)
            {
                turned.values[(long)j * count + i] = vector[j];
            }
        }

        return turned;
    }

    /// <summary>In scratch memory.</summary>
    public Matrix Copy(Call call)
    {
        var copy = new Matrix(call.Scratch, count, length);
        for (int i = 0; i < count && !call.Failed; i++)
        {
            this[i].CopyTo(copy[i]);
        }

        return copy;
    }

    /// <summary>The sum of the vectors, each times its weight. For a symmetric matrix M that is M weights.</summary>
    public void Combine(ReadOnlySpan<double> weights, Span<double> result)
    {
        int lanes = Vector<double>.Count;
        if (length < 4 * lanes || length > CachedLength)
        {
            CombineByRows(weights, result);
            return;
        }

        // The last part overlaps the one before, and gives the same there.
        for (int done = 0; done < length; done += 4 * lanes)
        {
            CombinePart(weights, Math.Min(done, length - 4 * lanes), result);
        }
    }

    /// <summary>M vector, for a symmetric matrix M. Of a large one it reads only the lower triangle.</summary>
    public void MultiplySymmetric(ReadOnlySpan<double> vector, Span<double> result)
    {
        if (length <= CachedLength)
        {
            Combine(vector, result);
            return;
        }

        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<double> row = this[i];
            result[i] = Vectors.Dot(row[..(i + 1)], vector);
            Vectors.Add(result[..i], vector[i], row);
        }
    }

    /// <summary>Makes a square matrix symmetric, from its lower triangle.</summary>
    public unsafe void MirrorLower()
    {
        // A band of rows at a time, so that the mirrored writes share cache lines.
        const int Band = 16;
        for (int first = 0; first < count; first += Band)
        {
            int end = Math.Min(count, first + Band), whole = (end - first) / 4 * 4;
            Lanes.Transpose(values.Data + (long)first * length, length, values.Data + first, length, whole, first);
            for (int i = first; i < end; i++)
            {
                for (int j = i < first + whole ? first : 0; j < i; j++)
                {
                    values[(long)j * length + i] = values[(long)i * length + j];
                }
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

    private void CombineByRows(ReadOnlySpan<double> weights, Span<double> result)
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

    // Four vectors of the result, in registers. They round as those of CombineByRows do.
    private unsafe void CombinePart(ReadOnlySpan<double> weights, int first, Span<double> result)
    {
        Vector<double> a = default, b = default, c = default, d = default;
        nint n = length, lanes = Vector<double>.Count;
        double* row = values.Data + first;
        fixed (double* all = weights[..count], to = result[first..length])
        {
            double* w = all, end = all + count;
            for (; w + 4 <= end; w += 4, row += 4 * n)
            {
                a += Four(row, n, w);
                b += Four(row + lanes, n, w);
                c += Four(row + 2 * lanes, n, w);
                d += Four(row + 3 * lanes, n, w);
            }

            for (; w < end; w++, row += n)
            {
                a += Vector.Load(row) * *w;
                b += Vector.Load(row + lanes) * *w;
                c += Vector.Load(row + 2 * lanes) * *w;
                d += Vector.Load(row + 3 * lanes) * *w;
            }

            a.Store(to);
            b.Store(to + lanes);
            c.Store(to + 2 * lanes);
            d.Store(to + 3 * lanes);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector<double> Four(double* row, nint n, double* w) => Vector.Load(row) * w[0]
            + Vector.Load(row + n) * w[1] + (Vector.Load(row + 2 * n) * w[2] + Vector.Load(row + 3 * n) * w[3]);
    }
}
