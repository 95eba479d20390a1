namespace Dak.Core;

/// <summary>Order statistics, which reorder their input. Span.Sort would allocate under NativeAOT.</summary>
internal static class Order
{
    /// <summary>The mean of the middle two for an even count.</summary>
    public static double Median(Span<double> values) =>
        (Largest(values, values.Length / 2 + 1) + Largest(values, (values.Length + 1) / 2)) / 2;

    /// <summary>The value with <paramref name="rank"/> - 1 above it, by quickselect.</summary>
    public static double Largest(Span<double> values, int rank)
    {
        int wanted = values.Length - rank;
        for (int low = 0, high = values.Length - 1; low < high;)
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
                    (i, j) = (i + 1, j - 1);
                }
            }

            (low, high) = (j < wanted ? i : low, wanted < i ? j : high);
        }

        return values[wanted];
    }
}
