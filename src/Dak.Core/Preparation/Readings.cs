using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>What was taken out of a column. Both are quartered, so that no difference overflows.</summary>
/// <param name="Grain">The step to which it is rounded, in its usual differences, or 0.</param>
/// <param name="IsHeld">Repeats that are no new readings were left out.</param>
internal readonly record struct Units(double Centre, double Unit, double Grain = 0, bool IsHeld = false)
{
    public double Value(double standardized) => 4 * (Centre + Unit * standardized);

    public double Size(double standardized) => 4 * (Unit * standardized);
}

/// <summary>
/// A column as an instrument gave it. Its units are taken out, and so are repeats that are no new readings: those of a
/// value that is held until the next sample, or of one that moves more slowly than it is rounded.
/// </summary>
internal static class Readings
{
    /// <summary>So many equal differences are no accident.</summary>
    public const int Recurring = 8;

    /// <summary>In grains. A smaller move is of one.</summary>
    public const double OneGrain = 1.5;

    // Beyond this an infinity or a wild value is no different, and its square is still a number.
    private const double Farthest = 1e100;

    /// <summary>In place: about its median, in units of its usual difference. That is 0 if it does not vary.</summary>
    /// <param name="keepsRounded">Only the repeats of held samples are left out.</param>
    public static Units Standardize(Call call, Span<double> column, bool keepsRounded = false)
    {
        using ScratchScope scope = call.Scope();
        foreach (ref double value in column)
        {
            value = Math.Clamp(value / 4, -double.MaxValue / 4, double.MaxValue / 4);
        }

        Span<double> values = Sides.DropMissing(call.Scratch.Copy<double>(column).Span);
        var differences = new Buffer<double>(call.Scratch, column.Length);
        var holds = new Buffer<double>(call.Scratch, column.Length);
        for (int k = 1, last = 0; k < values.Length && !call.Failed; k++)
        {
            if (values[k] != values[k - 1])
            {
                differences.Add(Math.Abs(values[k] - values[k - 1]));
                holds.Add(k - last);
                last = k;
            }
        }

        if (differences.Count == 0)
        {
            double only = values.IsEmpty ? 0 : values[0];
            Vectors.Shift(column, -only);
            return new Units(only, Unit: 0);
        }

        // The smallest difference is the grain if it recurs, or if there is little else to go by.
        double unit = Order.Quantile(differences.Span, 0.5), least = Order.Largest(differences.Span, differences.Count);
        bool mostlyRepeat = 2 * differences.Count <= values.Length, recurs = Recurs(differences.Span, least);
        double grain = recurs || mostlyRepeat ? least : 0;
        double limit = !mostlyRepeat ? 0
            : AreSampled(holds.Span, recurs) ? double.MaxValue
            : recurs && !keepsRounded && Wanders(call, values) ? OneGrain * grain
            : 0;
        bool isHeld = limit > 0 && DropRepeats(call, column, limit);
        double centre = Order.Median(values);
        foreach (ref double value in column)
        {
            value = Math.Clamp((value - centre) / unit, -Farthest, Farthest);
        }

        return new Units(centre, unit, grain / unit, isHeld);
    }

    /// <summary>The share of a column's values that are the same as the one before. It is 1 if none differs.</summary>
    public static double ShareOfRepeats(in MatrixView x, long column)
    {
        double last = double.NaN, pairs = 0, repeats = 0;
        for (long row = 0; row < x.Rows; row++)
        {
            double value = x.Value(row, column);
            pairs += double.IsNaN(value) || double.IsNaN(last) ? 0 : 1;
            repeats += value == last ? 1 : 0;
            last = double.IsNaN(value) ? last : value;
        }

        return pairs == 0 ? 1 : repeats / pairs;
    }

    private static bool Recurs(Span<double> differences, double least) => differences.Length >= Recurring
        && Order.Largest(differences, differences.Length + 1 - Recurring) < 1.001 * least;

    // A column that is sampled less often than the table takes a new value every so many rows, or every few. Steps have
    // no such rhythm, or are too few to show one.
    private static bool AreSampled(Span<double> holds, bool isDiscrete)
    {
        double usual = Order.Quantile(holds, 0.5);
        int regular = 0;
        foreach (double hold in holds)
        {
            regular += Math.Abs(hold - usual) <= Math.Floor(usual / 4) ? 1 : 0;
        }

        return holds.Length >= 2.5 * Recurring && usual > 1
            && (regular > 0.8 * holds.Length || (usual <= Recurring && !isDiscrete));
    }

    // It stays at three levels or more. Rare counts and switches have one or two.
    private static bool Wanders(Call call, ReadOnlySpan<double> values)
    {
        Span<double> medians = call.Scratch.Take<double>(values.Length).Span;
        if (call.Failed)
        {
            return false;
        }

        Order.RunningMedian(values, Recurring, medians);
        double lowest = Order.Largest(medians, medians.Length), highest = Order.Largest(medians, 1);
        return medians.ContainsAnyExcept(lowest, highest);
    }

    // Those of a value that was reached by a difference under the limit, unless the column is stuck there. Returns
    // false, and drops none, if most of its other rows move.
    private static bool DropRepeats(Call call, Span<double> column, double limit)
    {
        Span<double> values = Sides.DropMissing(call.Scratch.Copy<double>(column).Span);
        Span<double> differences = call.Scratch.Take<double>(values.Length).Span;
        Span<bool> isStuck = call.Scratch.Take<bool>(values.Length).Span;
        for (int k = 1; k < differences.Length; k++)
        {
            differences[k] = Math.Abs(values[k] - values[k - 1]);
        }

        // A slow, rounded column rests long at every level, so only a stop before and one after can stand out.
        StuckRuns.Mark(call, differences, isStuck, most: 2);
        if (call.Failed || 2 * (values.Length - differences.Count(0)) > isStuck.Count(false))
        {
            return false;
        }

        double arrival = 0;
        for (int k = 1; k < values.Length; k++)
        {
            arrival = differences[k] > 0 ? differences[k] : arrival;
            values[k] = differences[k] == 0 && arrival < limit && !isStuck[k] ? double.NaN : values[k];
        }

        Observed.Scatter(values, column);
        return true;
    }
}
