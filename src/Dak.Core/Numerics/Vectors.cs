using System.Runtime.Intrinsics;

namespace Dak.Core.Numerics;

/// <summary>
/// Vector arithmetic whose rounding is the same on every processor. Sums go in a fixed number of lanes, and what works
/// element by element takes the widest that there are.
/// </summary>
internal static unsafe class Vectors
{
    private const int Width = 4;

    private static int Widest => Vector<double>.Count;

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        fixed (double* x = a, y = b[..a.Length])
        {
            Vector256<double> even = default, odd = default;
            nint k = 0, n = a.Length;
            for (; k + 2 * Width <= n; k += 2 * Width)
            {
                even += Vector256.Load(x + k) * Vector256.Load(y + k);
                odd += Vector256.Load(x + k + Width) * Vector256.Load(y + k + Width);
            }

            double rest = 0;
            for (; k < n; k++)
            {
                rest += x[k] * y[k];
            }

            return Total(even + odd) + rest;
        }
    }

    public static double Sum(ReadOnlySpan<double> values)
    {
        fixed (double* x = values)
        {
            Vector256<double> even = default, odd = default;
            nint k = 0, n = values.Length;
            for (; k + 2 * Width <= n; k += 2 * Width)
            {
                even += Vector256.Load(x + k);
                odd += Vector256.Load(x + k + Width);
            }

            double rest = 0;
            for (; k < n; k++)
            {
                rest += x[k];
            }

            return Total(even + odd) + rest;
        }
    }

    /// <summary>Adds a multiple of the source to the target.</summary>
    public static void Add(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        fixed (double* to = target, from = source[..target.Length])
        {
            nint k = 0, n = target.Length;
            for (; k + Widest <= n; k += Widest)
            {
                (Vector.Load(to + k) + Vector.Load(from + k) * factor).Store(to + k);
            }

            if (Widest > Width && k + Width <= n)
            {
                (Vector256.Load(to + k) + Vector256.Load(from + k) * factor).Store(to + k);
                k += Width;
            }

            for (; k < n; k++)
            {
                to[k] += from[k] * factor;
            }
        }
    }

    /// <summary>Adds multiples of four vectors that lie end to end, in one pass over the target.</summary>
    public static void AddFour(Span<double> target, ReadOnlySpan<double> factors, ReadOnlySpan<double> sources)
    {
        nint n = target.Length, k = 0;
        double p = factors[0], q = factors[1], r = factors[2], s = factors[3];
        fixed (double* to = target, a = sources[..(4 * target.Length)])
        {
            double* b = a + n, c = b + n, d = c + n;
            for (; k + Widest <= n; k += Widest)
            {
                Vector<double> sum = Vector.Load(a + k) * p + Vector.Load(b + k) * q
                    + (Vector.Load(c + k) * r + Vector.Load(d + k) * s);
                (Vector.Load(to + k) + sum).Store(to + k);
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
        foreach (ref Vector<double> lanes in InLanes(values))
        {
            lanes += new Vector<double>(by);
        }

        foreach (ref double value in Rest(values))
        {
            value += by;
        }
    }

    /// <summary>Element by element. The result may be one of the factors.</summary>
    public static void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result)
    {
        fixed (double* to = result, x = a[..result.Length], y = b[..result.Length])
        {
            nint k = 0, n = result.Length;
            for (; k + Widest <= n; k += Widest)
            {
                (Vector.Load(x + k) * Vector.Load(y + k)).Store(to + k);
            }

            for (; k < n; k++)
            {
                to[k] = x[k] * y[k];
            }
        }
    }

    public static void Scale(Span<double> values, double factor)
    {
        foreach (ref Vector<double> lanes in InLanes(values))
        {
            lanes *= factor;
        }

        foreach (ref double value in Rest(values))
        {
            value *= factor;
        }
    }

    /// <summary>Replaces each by its absolute value times the factor.</summary>
    public static void ScaleAbsolute(Span<double> values, double factor)
    {
        foreach (ref Vector<double> lanes in InLanes(values))
        {
            lanes = Vector.Abs(lanes) * factor;
        }

        foreach (ref double value in Rest(values))
        {
            value = Math.Abs(value) * factor;
        }
    }

    /// <summary>The largest absolute value, or 0 of none. There must be no NaN.</summary>
    public static T Largest<T>(ReadOnlySpan<T> values) where T : unmanaged, INumber<T>
    {
        Vector<T> lanes = default;
        foreach (Vector<T> next in MemoryMarshal.Cast<T, Vector<T>>(values))
        {
            lanes = Vector.MaxNative(lanes, Vector.Abs(next));
        }

        T largest = T.Zero;
        for (int lane = 0; lane < Vector<T>.Count && values.Length >= Vector<T>.Count; lane++)
        {
            largest = T.MaxNative(largest, lanes[lane]);
        }

        foreach (T value in values[(values.Length - values.Length % Vector<T>.Count)..])
        {
            largest = T.MaxNative(largest, T.Abs(value));
        }

        return largest;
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Total(Vector256<double> sums) => sums[0] + sums[1] + (sums[2] + sums[3]);

    private static Span<double> Rest(Span<double> values) => values[(values.Length / Widest * Widest)..];

    private static Span<Vector<double>> InLanes(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);
}
