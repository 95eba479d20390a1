using Dak.Core.Inference;
using Dak.Core.Numerics;

namespace Dak.Core.Detection;

/// <summary>
/// How strongly one column steps at a split: the squared t of the step in its rank scores, and in their squares. In
/// dependent rows each is taken against the column's own AR(1) noise, so that drifting does not make a column a
/// carrier.
/// </summary>
internal readonly record struct ColumnStep(double Level, double Spread)
{
    /// <summary>The largest AR coefficient. A constant could not be fitted at 1.</summary>
    public const double MostMemory = 0.99;

    /// <summary>For a change of this kind.</summary>
    public double Strength(ChangeKind kind) => kind switch
    {
        ChangeKind.Level or ChangeKind.Ramp => Level,
        ChangeKind.Spread => Spread,
        _ => Level + Spread,
    };

    /// <summary>In dependent rows. The scores are overwritten.</summary>
    public static ColumnStep AgainstOwnNoise(Span<double> scores, int split)
    {
        Span<double> values = Sides.DropMissing(scores, ref split);
        if (split == 0 || split == values.Length)
        {
            return default;
        }

        double level = SquaredT(values, split);
        Centre(values, split);
        Vectors.Multiply(values, values, values);
        return new ColumnStep(level, SquaredT(values, split));
    }

    /// <summary>
    /// The sum of squares about a constant, and what a step explains of it, in AR(1) noise: least squares of
    /// y(t) - rho y(t-1) on a constant and a step that are filtered alike (Prais and Winsten).
    /// </summary>
    public static (double Total, double Explained) SumsOfSquares(ReadOnlySpan<double> y, int split, double rho)
    {
        // The filter scales the first row by the root of 1 - rho^2, and leaves 1 - rho of a constant in the others.
        double mean = Sides.Mean(y), left = 1 - rho;
        double first = y[0] - mean, last = y[^1] - mean, jump = y[split] - mean - rho * (y[split - 1] - mean);
        int n = y.Length, after = n - split - 1;
        double squares = Vectors.Dot(y, y) - n * mean * mean;
        double products = Vectors.Dot(y[1..], y) - (n - 1) * mean * mean + (first + last) * mean;
        double later = Vectors.Sum(y[(split + 1)..]) - after * mean;
        double cc = 1 - rho * rho + (n - 1) * left * left, cs = left + after * left * left;
        double ss = 1 + after * left * left, cy = rho * left * (first + last);
        double sy = jump + left * (later - rho * (later + y[split] - mean - last));
        double yy = squares - 2 * rho * products + rho * rho * (squares - first * first - last * last);
        double total = yy - cy * cy / cc, explained = Arithmetic.Square(sy - cs * cy / cc) / (ss - cs * cs / cc);
        return total > 1e-12 * (1 + n * mean * mean) ? (total, explained) : default;
    }

    private static double SquaredT(ReadOnlySpan<double> y, int split)
    {
        (double total, double explained) = SumsOfSquares(y, split, Math.Clamp(Sides.Memory(y, split), 0, MostMemory));
        return total > 0 ? y.Length * explained / (total - explained + RankSteps.Slack * total) : 0;
    }

    // About the middle of the two sides' means, from which a shift leaves both sides equally far.
    private static void Centre(Span<double> values, int split)
    {
        double middle = (Sides.Mean(values[..split]) + Sides.Mean(values[split..])) / 2;
        Vectors.Shift(values, -middle);
    }
}
