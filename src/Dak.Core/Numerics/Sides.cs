namespace Dak.Core.Numerics;

/// <summary>A series on the two sides of a split.</summary>
internal static class Sides
{
    public static double Mean(ReadOnlySpan<double> values) => Vectors.Sum(values) / values.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double MeanSquare(ReadOnlySpan<double> values) =>
        values.Length == 1 ? values[0] * values[0] : Vectors.Dot(values, values) / values.Length;

    /// <summary>Moves the values that are not NaN to the front.</summary>
    public static Span<double> DropMissing(Span<double> values)
    {
        int split = 0;
        return DropMissing(values, ref split);
    }

    /// <summary>Moves the values that are not NaN to the front, and the split with them.</summary>
    public static Span<double> DropMissing(Span<double> values, scoped ref int split)
    {
        if (!double.IsNaN(Vectors.Sum(values)))
        {
            return values;
        }

        int count = 0, before = 0;
        for (int row = 0; row < values.Length; row++)
        {
            values[count] = values[row];
            count += double.IsNaN(values[row]) ? 0 : 1;
            before = row < split ? count : before;
        }

        split = before;
        return values[..count];
    }

    /// <summary>The split at which a step explains most, or 0 if there is none.</summary>
    public static int BestSplit(ReadOnlySpan<double> y)
    {
        double mean = Mean(y), before = 0, most = 0;
        int best = 0;
        for (int t = 1; t < y.Length; t++)
        {
            before += y[t - 1] - mean;
            double pairs = (double)t * (y.Length - t);
            if (before * before > most * pairs)
            {
                best = t;
                most = before * before / pairs;
            }
        }

        return best;
    }

    /// <summary>The correlation of neighbours about each side's mean.</summary>
    public static double Memory(ReadOnlySpan<double> y, int split)
    {
        (double earlyProducts, double earlySquares) = AboutMean(y[..split]);
        (double lateProducts, double lateSquares) = AboutMean(y[split..]);
        double products = earlyProducts + lateProducts, squares = earlySquares + lateSquares;
        return squares > 1e-12 * Vectors.Dot(y, y) ? products / squares : 0;
    }

    // The sums of the neighbours' products and of the squares.
    private static (double Products, double Squares) AboutMean(ReadOnlySpan<double> y)
    {
        if (y.IsEmpty)
        {
            return default;
        }

        double mean = Mean(y), squares = Vectors.Dot(y, y) - y.Length * mean * mean;
        return (Vectors.Dot(y[1..], y) - (y.Length + 1) * mean * mean + (y[0] + y[^1]) * mean, squares);
    }
}
