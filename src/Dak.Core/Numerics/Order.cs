namespace Dak.Core.Numerics;

/// <summary>
/// Order statistics. Those that select reorder their input. Span.Sort would allocate under NativeAOT.
/// </summary>
internal static class Order
{
    /// <summary>Values that differ by less than this share differ by rounding alone.</summary>
    public const double Rounding = 2e-15;

    /// <summary>How many of some distinct values, which are in order, lie below a bound.</summary>
    public static int Below<T>(ReadOnlySpan<T> sorted, T bound) where T : IComparable<T> =>
        sorted.BinarySearch(bound) is var place && place < 0 ? ~place : place;

    /// <summary>The index of the first maximum. Values within rounding of each other count as equal.</summary>
    public static int FirstMaximum(ReadOnlySpan<double> values)
    {
        int best = 0;
        for (int k = 1; k < values.Length; k++)
        {
            if (values[k] > values[best] + Rounding * Math.Abs(values[best]))
            {
                best = k;
            }
        }

        return best;
    }

    /// <summary>The mean of the middle two for an even count.</summary>
    public static double Median(Span<double> values) =>
        (Largest(values, values.Length / 2 + 1) + Largest(values, (values.Length + 1) / 2)) / 2;

    /// <summary>The middle one of three, none of which is NaN. Which of two zeros it gives is not fixed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Median(double a, double b, double c) =>
        double.MaxNative(double.MinNative(a, b), double.MinNative(double.MaxNative(a, b), c));

    /// <summary>The value with at most the share 1 - level of the others above it.</summary>
    public static double Quantile(Span<double> values, double level) =>
        Largest(values, 1 + (int)((1 - level) * (values.Length - 1)));

    /// <summary>The median of the 2 reach + 1 values nearest to each. The input keeps its order.</summary>
    public static void RunningMedian(ReadOnlySpan<double> values, int reach, Span<double> medians)
    {
        // The window stays sorted: each value that enters takes the place of the one that leaves.
        Span<double> window = stackalloc double[Math.Min(2 * reach + 1, values.Length)];
        for (int k = 0; k < window.Length; k++)
        {
            Settle(window[..(k + 1)], k, values[k]);
        }

        for (int k = 0; k < values.Length; k++)
        {
            if (k > reach && k + reach < values.Length)
            {
                int place = 0;
                while (place < window.Length - 1 && window[place] < values[k - reach - 1])
                {
                    place++;
                }

                Settle(window, place, values[k + reach]);
            }

            medians[k] = (window[(window.Length - 1) / 2] + window[window.Length / 2]) / 2;
        }
    }

    /// <summary>The value with <paramref name="rank"/> - 1 above it, by quickselect. Those end up after it.</summary>
    public static double Largest(Span<double> values, int rank)
    {
        int wanted = values.Length - rank;
        int low = 0, high = values.Length - 1;
        while (low < high)
        {
            double pivot = values[wanted];
            int i = low, j = high;
            while (i <= j)
            {
                while (values[i] < pivot)
                {
                    i++;
                }

                while (values[j] > pivot)
                {
                    j--;
                }

                if (i <= j)
                {
                    (values[i], values[j]) = (values[j], values[i]);
                    i++;
                    j--;
                }
            }

            if (j < wanted)
            {
                low = i;
            }

            if (wanted < i)
            {
                high = j;
            }
        }

        return values[wanted];
    }

    // Puts a value in its place among sorted ones, where one place is free.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Settle(Span<double> sorted, int free, double value)
    {
        for (; free > 0 && sorted[free - 1] > value; free--)
        {
            sorted[free] = sorted[free - 1];
        }

        for (; free + 1 < sorted.Length && sorted[free + 1] < value; free++)
        {
            sorted[free] = sorted[free + 1];
        }

        sorted[free] = value;
    }
}
