using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Dak.Core.Numerics;

/// <summary>
/// The few operations that differ by vector width. Every kernel is written once over <see cref="Vector{T}"/>,
/// whose width is fixed by the build. A rank is a byte or a ushort.
/// </summary>
internal static unsafe class Lanes
{
    /// <summary>Bytes in the widest vector of any build.</summary>
    public const int Widest = 64;

    public static int RoundUp(int value, int multiple) => (value + multiple - 1) / multiple * multiple;

    /// <summary>Adds one to the lanes in which <paramref name="a"/> is less than <paramref name="b"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<TCount> CountLess<TKey, TCount>(
        Vector<TCount> count, Vector<TKey> a, Vector<TKey> b, Vector<TCount> one)
    {
        if (Vector<byte>.Count == 64)
        {
            // Written so that it compiles to one masked addition.
            return Vector512.ConditionalSelect(
                Vector512.LessThan(a.AsVector512(), b.AsVector512()).As<TKey, TCount>(),
                count.AsVector512() + one.AsVector512(),
                count.AsVector512()).AsVector();
        }

        return count - Vector.LessThan(a, b).As<TKey, TCount>();
    }

    /// <summary>Adds an amount to the lanes in which <paramref name="a"/> is less than <paramref name="b"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<long> AddIfLess(Vector<long> sum, Vector<long> a, Vector<long> b, long* amount) =>
        Vector<byte>.Count == 64
            ? CountLess(sum, a, b, new Vector<long>(*amount))
            : sum + (new Vector<long>(*amount) & Vector.LessThan(a, b));

    /// <summary>Narrows with saturation, which keeps signs and zeros. The build fixes the order of the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<short> PackSigns(Vector<int> a, Vector<int> b)
    {
        if (Vector<byte>.Count == 64 && Avx512BW.IsSupported)
        {
            return Avx512BW.PackSignedSaturate(a.AsVector512(), b.AsVector512()).AsVector();
        }

        if (Vector<byte>.Count == 32 && Avx2.IsSupported)
        {
            return Avx2.PackSignedSaturate(a.AsVector256(), b.AsVector256()).AsVector();
        }

        return Vector.NarrowWithSaturation(a, b);
    }

    /// <inheritdoc cref="PackSigns(Vector{int}, Vector{int})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<sbyte> PackSigns(Vector<short> a, Vector<short> b)
    {
        if (Vector<byte>.Count == 64 && Avx512BW.IsSupported)
        {
            return Avx512BW.PackSignedSaturate(a.AsVector512(), b.AsVector512()).AsVector();
        }

        if (Vector<byte>.Count == 32 && Avx2.IsSupported)
        {
            return Avx2.PackSignedSaturate(a.AsVector256(), b.AsVector256()).AsVector();
        }

        return Vector.NarrowWithSaturation(a, b);
    }

    /// <summary>Adds |a - b| to the lanes of <paramref name="sum"/>, in whatever grouping is fastest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<uint> AddDistances<TRank>(Vector<uint> sum, Vector<TRank> a, Vector<TRank> b) =>
        sum + (typeof(TRank) == typeof(byte)
            ? Distances(a.As<TRank, byte>(), b.As<TRank, byte>())
            : Products(Vector.Abs(a.As<TRank, short>() - b.As<TRank, short>()), Vector<short>.One));

    /// <summary>The products of the lanes, added in pairs. Each must be from 0 to 2^15.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<uint> Products(Vector<short> a, Vector<short> b)
    {
        if (Vector<byte>.Count == 64 && Avx512BW.IsSupported)
        {
            return Avx512BW.MultiplyAddAdjacent(a.AsVector512(), b.AsVector512()).AsUInt32().AsVector();
        }

        if (Vector<byte>.Count == 32 && Avx2.IsSupported)
        {
            return Avx2.MultiplyAddAdjacent(a.AsVector256(), b.AsVector256()).AsUInt32().AsVector();
        }

        if (Vector<byte>.Count == 16 && Sse2.IsSupported)
        {
            return Sse2.MultiplyAddAdjacent(a.AsVector128(), b.AsVector128()).AsUInt32().AsVector();
        }

        Vector<uint> pairs = Vector.AsVectorUInt32(a * b);
        return (pairs >> 16) + (pairs & new Vector<uint>(ushort.MaxValue));
    }

    /// <summary>Narrows the int vectors that cover one rank vector, <paramref name="step"/> vectors apart.</summary>
    /// <param name="shift">How many of their low bits are dropped first.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<TRank> Pack<TRank>(Vector<int>* counts, int step, int shift = 0)
    {
        Vector<short> low = Vector.Narrow(counts[0] >> shift, counts[step] >> shift);
        return typeof(TRank) == typeof(byte)
            ? Vector.Narrow(low, Vector.Narrow(counts[2 * step] >> shift, counts[3 * step] >> shift)).As<sbyte, TRank>()
            : low.As<short, TRank>();
    }

    /// <summary>A bit for each lane that is zero, the first lane's lowest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Zeros<T>(Vector<T> values) => Vector<byte>.Count switch
    {
        64 => Vector512.Equals(values.AsVector512(), Vector512<T>.Zero).ExtractMostSignificantBits(),
        32 => Vector256.Equals(values.AsVector256(), Vector256<T>.Zero).ExtractMostSignificantBits(),
        _ => Vector128.Equals(values.AsVector128(), Vector128<T>.Zero).ExtractMostSignificantBits(),
    };

    /// <summary>
    /// Loads one int vector's worth of ranks. It reads a whole vector, which a tile's padding allows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Widen<TRank>(TRank* ranks) where TRank : unmanaged
    {
        if (Vector<byte>.Count == 64 && Avx512F.IsSupported && typeof(TRank) == typeof(byte))
        {
            return Avx512F.ConvertToVector512Int32(Vector128.Load((byte*)ranks)).AsVector();
        }

        return Vector.AsVectorInt32(Vector.WidenLower(typeof(TRank) == typeof(byte)
            ? Vector.WidenLower(Vector.Load((byte*)ranks))
            : Vector.Load((ushort*)ranks)));
    }

    /// <summary>The bits of the even lanes, each in a long. It is faster than widening.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<long> Even(Vector<int> values) =>
        Vector.AsVectorInt64(values) & new Vector<long>(uint.MaxValue);

    /// <summary>The bits of the odd lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<long> Odd(Vector<int> values) => Vector.AsVectorInt64(values) >>> 32;

    /// <summary>Undoes <see cref="Even"/> and <see cref="Odd"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Interleave(Vector<long> even, Vector<long> odd) =>
        Vector.AsVectorInt32((even & new Vector<long>(uint.MaxValue)) | (odd << 32));

    /// <summary>For values from 0 to 2^52. Only AVX-512 has the conversion as an instruction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> ToDouble(Vector<long> value) => Vector<byte>.Count == 64
        ? Vector.ConvertToDouble(value)
        : (Vector.AsVectorDouble(value) | new Vector<double>(1L << 52)) - new Vector<double>(1L << 52);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreWidened(Vector<float> values, double* target)
    {
        Vector.WidenLower(values).Store(target);
        Vector.WidenUpper(values).Store(target + Vector<double>.Count);
    }

    /// <summary>Writes each whole number times a unit.</summary>
    public static void Convert(ReadOnlySpan<long> values, double unit, Span<double> target)
    {
        int k = 0;
        for (; k + Vector<long>.Count <= values.Length; k += Vector<long>.Count)
        {
            (Vector.ConvertToDouble(Vector.Create(values[k..])) * unit).CopyTo(target[k..]);
        }

        for (; k < values.Length; k++)
        {
            target[k] = values[k] * unit;
        }
    }

    /// <summary>Writes each value times a scale, without its fraction. They must fit.</summary>
    public static void Convert(ReadOnlySpan<double> values, double scale, Span<long> target)
    {
        int k = 0;
        for (; k + Vector<long>.Count <= values.Length; k += Vector<long>.Count)
        {
            Vector.ConvertToInt64Native(Vector.Create(values[k..]) * scale).CopyTo(target[k..]);
        }

        for (; k < values.Length; k++)
        {
            target[k] = (long)(values[k] * scale);
        }
    }

    /// <summary>To the nearest whole number, for sizes below 2^51.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<long> Round(Vector<double> value) =>
        Vector.AsVectorInt64(value + new Vector<double>(3L << 51))
        - Vector.AsVectorInt64(new Vector<double>(3L << 51));

    /// <summary>Transposes in blocks of four rows and two columns, to which both storages must be padded.</summary>
    public static void Transpose(
        double* source, long sourceStride, double* target, long targetStride, int rows, int columns)
    {
        for (int i = 0; i < rows; i += 4)
        {
            double* a = source + i * sourceStride, b = a + sourceStride, c = b + sourceStride, d = c + sourceStride;
            double* to = target + i;
            for (int k = 0; k < columns; k += 2, to += 2 * targetStride)
            {
                if (Avx.IsSupported)
                {
                    Vector256<double> even = Vector256.Create(Vector128.Load(a + k), Vector128.Load(c + k));
                    Vector256<double> odd = Vector256.Create(Vector128.Load(b + k), Vector128.Load(d + k));
                    Avx.UnpackLow(even, odd).Store(to);
                    Avx.UnpackHigh(even, odd).Store(to + targetStride);
                }
                else
                {
                    StoreFour(to, a[k], b[k], c[k], d[k]);
                    StoreFour(to + targetStride, a[k + 1], b[k + 1], c[k + 1], d[k + 1]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(address);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreFour(double* to, double a, double b, double c, double d)
    {
        to[0] = a;
        to[1] = b;
        to[2] = c;
        to[3] = d;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Distances(Vector<byte> a, Vector<byte> b)
    {
        if (Vector<byte>.Count == 64 && Avx512BW.IsSupported)
        {
            return Avx512BW.SumAbsoluteDifferences(a.AsVector512(), b.AsVector512()).AsUInt32().AsVector();
        }

        if (Vector<byte>.Count == 32 && Avx2.IsSupported)
        {
            return Avx2.SumAbsoluteDifferences(a.AsVector256(), b.AsVector256()).AsUInt32().AsVector();
        }

        if (Vector<byte>.Count == 16 && Sse2.IsSupported)
        {
            return Sse2.SumAbsoluteDifferences(a.AsVector128(), b.AsVector128()).AsUInt32().AsVector();
        }

        if (Vector<byte>.Count == 16 && AdvSimd.IsSupported)
        {
            return AdvSimd.AddPairwiseWidening(
                AdvSimd.AddPairwiseWidening(AdvSimd.AbsoluteDifference(a.AsVector128(), b.AsVector128()))).AsVector();
        }

        Vector.Widen(Vector.Max(a, b) - Vector.Min(a, b), out Vector<ushort> low, out Vector<ushort> high);
        return Products(Vector.AsVectorInt16(low + high), Vector<short>.One);
    }
}
