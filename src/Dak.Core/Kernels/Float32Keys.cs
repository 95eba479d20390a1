using Dak.Core.Numerics;

namespace Dak.Core.Kernels;

/// <summary>Float32 stand-ins for a monitor's float64 values, which halve the memory that a comparison reads.</summary>
internal static unsafe class Float32Keys
{
    /// <summary>Keys are finite, so that equal ones subtract to zero, and adding zero turns -0 into 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Of(double* values)
    {
        Vector<float> keys = Vector.Narrow(Vector.Load(values), Vector.Load(values + Vector<double>.Count));
        Vector<int> infinite = Vector.Equals(Vector.Abs(keys), new Vector<float>(float.PositiveInfinity));
        Vector<float> largest = Vector.CopySign(new Vector<float>(float.MaxValue), keys);
        return Vector.ConditionalSelect(infinite, largest, keys) + Vector<float>.Zero;
    }

    /// <summary>Whether the keys of a row, padded to whole vectors, compare as its values do.</summary>
    public static bool AreExact(double* row, long length)
    {
        for (long k = 0; k < length; k += Vector<double>.Count)
        {
            Vector<double> size = Vector.Abs(Vector.Load(row + k));
            Vector<double> key = Vector.WidenLower(Vector.Narrow(size, size));
            Vector<long> rounded = Vector.LessThan(size, key) | Vector.GreaterThan(size, key);
            Vector<long> huge = Vector.GreaterThan(size, new Vector<double>(1e38));

            // A host may have set the processor to flush the differences of tiny values to zero.
            Vector<long> tiny = Vector.LessThan(size, new Vector<double>(1e-30))
                & Vector.GreaterThan(size, Vector<double>.Zero);
            if ((rounded | huge | tiny) != Vector<long>.Zero)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// The signs of kept - fresh, as keys or as values, for a rank vector's worth of columns. Packing shuffles the
    /// columns, and sums over columns do not mind.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<TSign> Signs<TSign, T>(T* fresh, T* kept)
        where TSign : unmanaged
        where T : unmanaged
    {
        int group = Vector<int>.Count;
        Vector<short> low = Lanes.PackSigns(Signs(fresh, kept), Signs(fresh + group, kept + group));
        if (typeof(TSign) == typeof(short))
        {
            return low.As<short, TSign>();
        }

        Vector<short> high = Lanes.PackSigns(
            Signs(fresh + 2 * group, kept + 2 * group), Signs(fresh + 3 * group, kept + 3 * group));
        return Lanes.PackSigns(low, high).As<sbyte, TSign>();
    }

    // The bits of a float have its sign, and are zero only for zero. A NaN gives something other than zero.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Signs<T>(T* fresh, T* kept) where T : unmanaged
    {
        if (typeof(T) == typeof(float))
        {
            return (Vector.Load(kept) - Vector.Load(fresh)).As<T, int>();
        }

        return Vector.Narrow(
            Signs(Vector.Load(fresh), Vector.Load(kept)),
            Signs(Vector.Load(fresh + Vector<T>.Count), Vector.Load(kept + Vector<T>.Count)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> Signs<T>(Vector<T> fresh, Vector<T> kept) =>
        Vector.LessThan(kept, fresh).As<T, long>()
        | Vector.AndNot(Vector<long>.One, Vector.Equals(kept, fresh).As<T, long>());
}
