namespace Dak.Core.LongSeries;

/// <summary>Arithmetic on series in which NaN is a missing value. It works element by element.</summary>
internal static unsafe class Floats
{
    /// <summary>Adds factor x (source - centre) wherever the source has a value.</summary>
    public static void AddObserved(Span<float> target, float factor, ReadOnlySpan<float> source, float centre)
    {
        fixed (float* to = target, from = source[..target.Length])
        {
            int k = 0;
            for (; k + Vector<float>.Count <= target.Length; k += Vector<float>.Count)
            {
                Vector<float> term = (Vector.Load(from + k) - new Vector<float>(centre)) * factor;
                (Vector.Load(to + k) + OrZero(term)).Store(to + k);
            }

            for (; k < target.Length; k++)
            {
                to[k] += float.IsNaN(from[k]) ? 0 : (from[k] - centre) * factor;
            }
        }
    }

    /// <summary>Replaces each by (value - centre) x factor.</summary>
    public static void Rescale(Span<float> values, float centre, float factor)
    {
        foreach (ref Vector<float> lanes in MemoryMarshal.Cast<float, Vector<float>>(values))
        {
            lanes = (lanes - new Vector<float>(centre)) * factor;
        }

        foreach (ref float value in values[(values.Length - values.Length % Vector<float>.Count)..])
        {
            value = (value - centre) * factor;
        }
    }

    /// <summary>Writes the absolute values.</summary>
    public static void Sizes(ReadOnlySpan<float> values, Span<float> sizes)
    {
        int k = 0;
        for (; k + Vector<float>.Count <= values.Length; k += Vector<float>.Count)
        {
            Vector.Abs(Vector.Create(values[k..])).CopyTo(sizes[k..]);
        }

        for (; k < values.Length; k++)
        {
            sizes[k] = Math.Abs(values[k]);
        }
    }

    /// <summary>Adds the size of each value's move from the one before, and counts it, where there are both.</summary>
    public static void AddMoves(ReadOnlySpan<float> values, Span<float> sizes, Span<float> counts)
    {
        int k = 1;
        for (; k + Vector<float>.Count <= values.Length; k += Vector<float>.Count)
        {
            Vector<float> move = Vector.Abs(Vector.Create(values[k..]) - Vector.Create(values[(k - 1)..]));
            Vector<float> one = Vector.AndNot(Vector<float>.One, Vector.IsNaN(move));
            (Vector.Create<float>(sizes[k..]) + OrZero(move)).CopyTo(sizes[k..]);
            (Vector.Create<float>(counts[k..]) + one).CopyTo(counts[k..]);
        }

        for (; k < values.Length; k++)
        {
            float move = Math.Abs(values[k] - values[k - 1]);
            sizes[k] += float.IsNaN(move) ? 0 : move;
            counts[k] += float.IsNaN(move) ? 0 : 1;
        }
    }

    /// <summary>Whether no value that lies under so many places away is larger.</summary>
    public static bool IsPeak(ReadOnlySpan<float> values, int place, int reach)
    {
        foreach (float other in values[Math.Max(0, place - reach + 1)..Math.Min(values.Length, place + reach)])
        {
            if (other > values[place])
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> OrZero(Vector<float> values) => Vector.AndNot(values, Vector.IsNaN(values));

    /// <summary>The sums of each two neighbours, from two vectors of values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> AddPairs(Vector<float> first, Vector<float> second)
    {
        Vector<ulong> a = Vector.AsVectorUInt64(first), b = Vector.AsVectorUInt64(second);
        return Vector.AsVectorSingle(Vector.Narrow(a, b)) + Vector.AsVectorSingle(Vector.Narrow(a >> 32, b >> 32));
    }
}
