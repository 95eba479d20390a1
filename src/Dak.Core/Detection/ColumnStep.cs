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
    /// <summary>For a change of this kind.</summary>
    public double Strength(ChangeKind kind) => kind switch
    {
        ChangeKind.Level => Level,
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

    // About the middle of the two sides' means, from which a shift leaves both sides equally far.
    private static void Centre(Span<double> values, int split)
    {
        double middle = (Sides.Mean(values[..split]) + Sides.Mean(values[split..])) / 2;
        foreach (ref double value in values)
        {
            value -= middle;
        }
    }

    // Least squares of y(t) - rho y(t-1) on a constant and a step that are filtered alike (Prais and Winsten).
    private static double SquaredT(ReadOnlySpan<double> y, int split)
    {
        double rho = Math.Clamp(Sides.Memory(y, split), 0, 0.99), mean = Sides.Mean(y);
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
        return total > 1e-12 ? y.Length * explained / (total - explained + RankSteps.Slack * total) : 0;
    }
}
