using Dak.Core.Numerics;

namespace Dak.Core.Detection;

/// <summary>
/// How strongly one column steps at a split: the squared t of the step in its rank scores, and in their squares. In
/// dependent rows each is taken against the column's own AR(1) noise, so that drifting does not make a column a
/// carrier.
/// </summary>
internal readonly record struct ColumnStep(double Level, double Spread)
{
    // Added to the residual sum of squares as a share of the total, so that a clean step is strong but not infinite.
    private const double Slack = 0.01;

    public double Strength => Level + Spread;

    /// <summary>The scores are overwritten.</summary>
    public static ColumnStep Of(Span<double> scores, int split, bool dependent)
    {
        int count = 0, before = 0;
        for (int row = 0; row < scores.Length; row++)
        {
            scores[count] = scores[row];
            count += double.IsNaN(scores[row]) ? 0 : 1;
            before = row < split ? count : before;
        }

        if (before == 0 || before == count)
        {
            return default;
        }

        Span<double> values = scores[..count];
        double level = SquaredT(values, before, dependent);
        Centre(values, before);
        Vectors.Multiply(values, values, values);
        return new ColumnStep(level, SquaredT(values, before, dependent));
    }

    // About the middle of the two sides' means, from which a shift leaves both sides equally far.
    private static void Centre(Span<double> values, int split)
    {
        double middle = (Mean(values[..split]) + Mean(values[split..])) / 2;
        foreach (ref double value in values)
        {
            value -= middle;
        }
    }

    private static double Mean(ReadOnlySpan<double> values) => Vectors.Sum(values) / values.Length;

    // Least squares of y(t) - rho y(t-1) on a constant and a step that are filtered alike (Prais and Winsten).
    private static double SquaredT(ReadOnlySpan<double> y, int split, bool dependent)
    {
        double rho = dependent ? Memory(y, split) : 0, mean = Mean(y);
        double cc = 0, cs = 0, ss = 0, cy = 0, sy = 0, yy = 0;
        for (int t = 0; t < y.Length; t++)
        {
            double constant = t == 0 ? Math.Sqrt(1 - rho * rho) : 1 - rho;
            double step = t < split ? 0 : t == split ? 1 : 1 - rho;
            double value = t == 0 ? constant * (y[0] - mean) : y[t] - mean - rho * (y[t - 1] - mean);
            cc += constant * constant;
            cs += constant * step;
            ss += step * step;
            cy += constant * value;
            sy += step * value;
            yy += value * value;
        }

        double total = yy - cy * cy / cc, explained = Arithmetic.Square(sy - cs * cy / cc) / (ss - cs * cs / cc);
        return total > 1e-12 ? y.Length * explained / (total - explained + Slack * total) : 0;
    }

    // The correlation of neighbours about each side's mean.
    private static double Memory(ReadOnlySpan<double> y, int split)
    {
        double before = Mean(y[..split]), after = Mean(y[split..]), products = 0, squares = 0, previous = 0;
        for (int t = 0; t < y.Length; t++)
        {
            double residual = y[t] - (t < split ? before : after);
            products += t == split ? 0 : residual * previous;
            squares += residual * residual;
            previous = residual;
        }

        return squares > 1e-12 ? Math.Clamp(products / squares, 0, 0.99) : 0;
    }
}
