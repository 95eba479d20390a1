using System.Runtime.Intrinsics;

namespace Dak.Core.LongSeries;

/// <summary>The count, sum and sum of squares of the values that are not NaN, and their largest size.</summary>
internal readonly record struct Moments(double Count, double Sum, double Squares, double Largest)
{
    // A variance under this share of the mean square is the rounding error of floats.
    public const float Cancelled = 1e-5f;

    // Floats are added in eight lanes on every processor, and only so many before they go into doubles.
    private const int Width = 8, Together = 512;

    public double Mean => Sum / Count;

    /// <summary>It is 0 for fewer than two values, and for equal ones.</summary>
    public double Variance => Count > 1 && Squares - Sum * Mean > Cancelled * Squares
        ? (Squares - Sum * Mean) / (Count - 1)
        : 0;

    public static Moments operator +(Moments a, Moments b) =>
        new(a.Count + b.Count, a.Sum + b.Sum, a.Squares + b.Squares, Math.Max(a.Largest, b.Largest));

    public static Moments Of(ReadOnlySpan<float> values)
    {
        Moments total = default;
        while (values.Length >= Width)
        {
            int count = Math.Min(Together, values.Length - values.Length % Width);
            total += InLanes(MemoryMarshal.Cast<float, Vector256<float>>(values[..count]));
            values = values[count..];
        }

        double observed = 0, sum = 0, squares = 0, largest = 0;
        foreach (double value in values)
        {
            if (!double.IsNaN(value))
            {
                observed++;
                sum += value;
                squares += value * value;
                largest = double.MaxNative(largest, Math.Abs(value));
            }
        }

        return total + new Moments(observed, sum, squares, largest);
    }

    /// <summary>(mean after - mean before)^2 n1 n2 / n. With no step its mean is the variance.</summary>
    public static double Energy(in Moments before, in Moments after)
    {
        double gap = after.Sum * before.Count - before.Sum * after.Count, pairs = before.Count * after.Count;
        return pairs > 0 ? gap * gap / (pairs * (before.Count + after.Count)) : 0;
    }

    /// <summary>Those of the values that are not in a part. The largest stays that of all.</summary>
    public Moments Without(in Moments part) => new(Count - part.Count, Sum - part.Sum, Squares - part.Squares, Largest);

    private static Moments InLanes(ReadOnlySpan<Vector256<float>> values)
    {
        Vector256<float> count = default, sum = default, squares = default, largest = default;
        foreach (Vector256<float> next in values)
        {
            Vector256<float> isMissing = Vector256.IsNaN(next), value = Vector256.AndNot(next, isMissing);
            count += Vector256.AndNot(Vector256<float>.One, isMissing);
            sum += value;
            squares += value * value;
            largest = Vector256.MaxNative(largest, Vector256.Abs(value));
        }

        Vector128<float> four = Vector128.MaxNative(largest.GetLower(), largest.GetUpper());
        float most = float.MaxNative(float.MaxNative(four[0], four[1]), float.MaxNative(four[2], four[3]));
        return new Moments(Total(count), Total(sum), Total(squares), most);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Total(Vector256<float> lanes)
    {
        Vector128<float> four = lanes.GetLower() + lanes.GetUpper();
        return (double)(four[0] + four[1]) + (four[2] + four[3]);
    }
}
