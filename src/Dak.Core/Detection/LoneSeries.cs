using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Detection;

/// <summary>
/// One series of dependent values, with its spikes drawn in. Its ranks would make a huge step look like drift, so its
/// distances are those of the values.
/// </summary>
internal readonly struct LoneSeries
{
    // Pair sums are whole numbers. The series' range is this many units.
    private const double Units = 1L << 30;

    private readonly Block<double> values;

    /// <summary>In scratch memory. Rows that are not present count as missing.</summary>
    public LoneSeries(Call call, in MatrixView column, PresentRows present)
    {
        values = call.Scratch.Take<double>(column.Rows);
        if (call.Failed)
        {
            return;
        }

        column.CopyColumn(0, values.Span);
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = present.Has(row) ? Math.Clamp(values[row], -1e300, 1e300) : double.NaN;
        }

        using ScratchScope scope = call.Scope();
        Span<double> observed = Sides.DropMissing(call.Scratch.Copy<double>(values.Span).Span);
        if (observed.IsEmpty)
        {
            return;
        }

        (double low, double high) = RangeWithoutSpikes(observed);
        foreach (ref double value in values.Span)
        {
            value = (Math.Clamp(value, low, high) - low) / (high > low ? high - low : 1);
        }
    }

    /// <summary>The pair sums of some columns, each taken as such a series. In scratch memory.</summary>
    public static PairSums Sum(Call call, in MatrixView x, PresentRows present, ReadOnlySpan<long> columns)
    {
        var sums = new PairSums(call.Scratch, (int)x.Rows, columns.Length);
        foreach (long column in columns)
        {
            new LoneSeries(call, x.SliceColumns(column, 1), present).AddDistances(call, sums);
        }

        return sums;
    }

    /// <summary>
    /// Its largest squared t of a step against AR(1) noise, over the windows of all scales. It is 0 if the series
    /// mostly repeats itself: that shows no noise to fit, and each tick of its last digit would be a change.
    /// </summary>
    public double StrongestStep(Call call)
    {
        using ScratchScope scope = call.Scope();
        Span<double> work = call.Scratch.Take<double>(values.Length).Span;
        double strongest = 0;
        Scale scale = Scale.Finest(work.Length);
        for (int left = call.Failed || !HasNoise() ? 0 : scale.Count; left > 0; left--, scale = scale.Coarser)
        {
            for (int number = 0; number < scale.Windows; number++)
            {
                Run window = scale.Window(number);
                values.Slice(window.First, window.Rows).CopyTo(work);
                Span<double> observed = Sides.DropMissing(work[..window.Rows]);
                strongest = Math.Max(strongest, ColumnStep.SquaredT(observed, Sides.BestSplit(observed)));
            }
        }

        return strongest;
    }

    /// <summary>The steps that its own fitted noise does not explain, in scratch memory.</summary>
    public Findings Steps(Call call, double level)
    {
        var sums = new PairSums(call.Scratch, (int)values.Length, columns: 1);
        Block<bool> isAbsent = call.Scratch.Take<bool>(values.Length);
        for (int row = 0; row < isAbsent.Length; row++)
        {
            isAbsent[row] = double.IsNaN(values[row]);
        }

        AddDistances(call, sums);
        var search = new DependentSearch(call, [sums], new PresentRows(call, isAbsent.Span));
        if (!call.Failed)
        {
            search.Run(call, level);
        }

        return search.Found;
    }

    // That of the medians of three neighbours. A value that no neighbour comes near is a spike.
    private static (double Low, double High) RangeWithoutSpikes(ReadOnlySpan<double> y)
    {
        double low = y.Length < 3 ? Sides.Mean(y) : double.MaxValue, high = y.Length < 3 ? low : double.MinValue;
        for (int k = 2; k < y.Length; k++)
        {
            double median = Order.Median(y[k - 2], y[k - 1], y[k]);
            low = double.MinNative(low, median);
            high = double.MaxNative(high, median);
        }

        return (low + 0.0, high + 0.0);
    }

    // A missing value is as far from the others as they are from each other on average.
    private void AddDistances(Call call, in PairSums sums)
    {
        using ScratchScope scope = call.Scope();
        Block<double> meanDistances = call.Scratch.Take<double>(values.Length);
        double observed = 0, overall = 0;
        for (int i = 0; i < values.Length && call.Continues((double)i / values.Length); i++)
        {
            observed += double.IsNaN(values[i]) ? 0 : 1;
            foreach (double other in values.Span)
            {
                meanDistances[i] += double.IsNaN(values[i] - other) ? 0 : Math.Abs(values[i] - other);
            }

            overall += meanDistances[i];
        }

        for (int i = 0; i < values.Length && observed > 0 && call.Continues((double)i / values.Length); i++)
        {
            meanDistances[i] = (double.IsNaN(values[i]) ? overall / observed : meanDistances[i]) / observed;
            for (int j = 0; j < i; j++)
            {
                double distance = Math.Abs(values[i] - values[j]);
                distance = double.IsNaN(distance) ? meanDistances[double.IsNaN(values[i]) ? j : i] : distance;
                sums[i, j] += (long)(Units * distance);
            }
        }
    }

    private bool HasNoise()
    {
        int lead = 0;
        for (int row = 1; row < values.Length; row++)
        {
            double move = Math.Abs(values[row] - values[row - 1]);
            lead += move > 0 ? 1 : move == 0 ? -1 : 0;
        }

        return lead > 0;
    }
}
