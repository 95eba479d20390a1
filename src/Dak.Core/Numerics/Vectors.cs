using System.Runtime.Intrinsics;

namespace Dak.Core.Numerics;

/// <summary>Vector arithmetic in four lanes on every processor, so that its rounding is the same on all.</summary>
internal static class Vectors
{
    private const int Width = 4;

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector256<double>> first = InLanes(a), second = InLanes(b[..a.Length]);
        Vector256<double> sums = default;
        for (int k = 0; k < first.Length; k++)
        {
            sums += first[k] * second[k];
        }

        int done = Width * first.Length;
        return sums[0] + sums[1] + sums[2] + sums[3] + Arithmetic.Dot(a[done..], b[done..]);
    }

    /// <summary>Adds a multiple of the source to the target.</summary>
    public static void Add(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        Span<Vector256<double>> to = MemoryMarshal.Cast<double, Vector256<double>>(target);
        ReadOnlySpan<Vector256<double>> from = InLanes(source[..target.Length]);
        for (int k = 0; k < to.Length; k++)
        {
            to[k] += from[k] * factor;
        }

        for (int k = Width * to.Length; k < target.Length; k++)
        {
            target[k] += source[k] * factor;
        }
    }

    /// <summary>Adds multiples of four vectors that lie end to end, in one pass over the target.</summary>
    public static unsafe void AddFour(Span<double> target, ReadOnlySpan<double> factors, ReadOnlySpan<double> sources)
    {
        int n = target.Length, k = 0;
        double p = factors[0], q = factors[1], r = factors[2], s = factors[3];
        fixed (double* to = target, a = sources[..(4 * n)])
        {
            double* b = a + n, c = b + n, d = c + n;
            for (; k + Width <= n; k += Width)
            {
                Vector256<double> sum = Vector256.Load(a + k) * p + Vector256.Load(b + k) * q
                    + (Vector256.Load(c + k) * r + Vector256.Load(d + k) * s);
                (Vector256.Load(to + k) + sum).Store(to + k);
            }

            for (; k < n; k++)
            {
                to[k] += a[k] * p + b[k] * q + (c[k] * r + d[k] * s);
            }
        }
    }

    /// <summary>Adds a number to each.</summary>
    public static void Shift(Span<double> values, double by)
    {
        foreach (ref Vector256<double> four in MemoryMarshal.Cast<double, Vector256<double>>(values))
        {
            four += Vector256.Create(by);
        }

        foreach (ref double value in Rest(values))
        {
            value += by;
        }
    }

    /// <summary>Element by element. The result may be one of the factors.</summary>
    public static void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result)
    {
        Span<Vector256<double>> to = MemoryMarshal.Cast<double, Vector256<double>>(result);
        ReadOnlySpan<Vector256<double>> first = InLanes(a[..result.Length]), second = InLanes(b[..result.Length]);
        for (int k = 0; k < to.Length; k++)
        {
            to[k] = first[k] * second[k];
        }

        for (int k = Width * to.Length; k < result.Length; k++)
        {
            result[k] = a[k] * b[k];
        }
    }

    public static void Scale(Span<double> values, double factor)
    {
        foreach (ref Vector256<double> four in MemoryMarshal.Cast<double, Vector256<double>>(values))
        {
            four *= factor;
        }

        foreach (ref double value in Rest(values))
        {
            value *= factor;
        }
    }

    /// <summary>Replaces each by its absolute value times the factor.</summary>
    public static void ScaleAbsolute(Span<double> values, double factor)
    {
        foreach (ref Vector256<double> four in MemoryMarshal.Cast<double, Vector256<double>>(values))
        {
            four = Vector256.Abs(four) * factor;
        }

        foreach (ref double value in Rest(values))
        {
            value = Math.Abs(value) * factor;
        }
    }

    public static double Sum(ReadOnlySpan<double> values)
    {
        Vector256<double> sums = default;
        foreach (Vector256<double> four in InLanes(values))
        {
            sums += four;
        }

        double total = sums[0] + sums[1] + sums[2] + sums[3];
        foreach (double value in values[(values.Length / Width * Width)..])
        {
            total += value;
        }

        return total;
    }

    /// <summary>
    /// Scales to length 1, and returns the length that it had. One no longer than the least becomes 0.
    /// </summary>
    public static double Normalize(Span<double> values, double least = 0)
    {
        double length = Math.Sqrt(Dot(values, values));
        Scale(values, length > least ? 1 / length : 0);
        return length > least ? length : 0;
    }

    private static Span<double> Rest(Span<double> values) => values[(values.Length / Width * Width)..];

    private static ReadOnlySpan<Vector256<double>> InLanes(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector256<double>>(values);
}
