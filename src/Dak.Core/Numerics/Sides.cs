namespace Dak.Core.Numerics;

/// <summary>A series on the two sides of a split.</summary>
internal static class Sides
{
    public static double Mean(ReadOnlySpan<double> values) => Vectors.Sum(values) / values.Length;

    /// <summary>Moves the values that are not NaN to the front.</summary>
    public static Span<double> DropMissing(Span<double> values)
    {
        int split = 0;
        return DropMissing(values, ref split);
    }

    /// <summary>Moves the values that are not NaN to the front, and the split with them.</summary>
    public static Span<double> DropMissing(Span<double> values, scoped ref int split)
    {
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
            double explained = before * before / ((double)t * (y.Length - t));
            best = explained > most ? t : best;
            most = Math.Max(most, explained);
        }

        return best;
    }

    /// <summary>The correlation of neighbours about each side's mean.</summary>
    public static double Memory(ReadOnlySpan<double> y, int split)
    {
        double before = Mean(y[..split]), after = Mean(y[split..]), products = 0, squares = 0, previous = 0;
        for (int t = 0; t < y.Length; t++)
        {
            double residual = y[t] - (t < split ? before : after);
            products += t == split ? 0 : residual * previous;
            squares += residual * residual;
            previous = residual;
        }

        return squares > 1e-12 * Vectors.Dot(y, y) ? products / squares : 0;
    }
}
