using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Drift;

/// <summary>
/// What a model leaves, seen in time: how busy each stretch is, and the ratio of one more step before each block.
/// </summary>
internal readonly struct ResidualScan
{
    // Medians over 15 blocks follow a busy stretch, and ignore a single jump.
    private const int Reach = 7;

    private readonly CosineBasis basis;

    // Each block's usual residual energy over that of the window, and at least 1.
    private readonly Block<double> busyness;

    /// <summary>In scratch memory.</summary>
    public ResidualScan(Call call, in StepModel model)
    {
        basis = model.Window.Basis;
        busyness = call.Scratch.Take<double>(model.Window.Blocks);
        using ScratchScope scope = call.Scope();
        Matrix residual = model.Fit.Residual(call, model.Window.Gram);
        var contrasts = new Matrix(call.Scratch, model.Window.Blocks, basis.Frequencies);
        var work = new Matrix(call.Scratch, model.Window.Blocks, basis.Frequencies);
        var inTime = new Matrix(call.Scratch, model.Window.Blocks, model.Window.Blocks);
        if (call.Failed)
        {
            return;
        }

        Unevenness = MeasureBusyness(model, residual, work);
        Span<double> ratios = stackalloc double[model.Window.Blocks], energies = stackalloc double[model.Window.Blocks];
        Span<bool> hasRoom = stackalloc bool[model.Window.Blocks];
        for (int block = 1; block < model.Window.Blocks; block++)
        {
            hasRoom[block] = model.Window.RowsOf(block) is [int row, ..] && model.HasRoomAt(row)
                && model.Fit.Contrast(basis.Steps[block], contrasts[block]) > 0;
        }

        residual.Forms(contrasts, work, energies);
        basis.Waves.CombineEach(contrasts, inTime);
        int count = 0;
        double largest = 0;
        for (int block = 1; block < model.Window.Blocks; block++)
        {
            if (hasRoom[block])
            {
                double ratio = energies[block] / BusynessOf(inTime[block]);
                ratios[count++] = ratio;
                Strongest = ratio > largest ? model.Window.RowsOf(block)[0] : Strongest;
                largest = Math.Max(largest, ratio);
            }
        }

        Jumps = MeasureJumps(ratios[..count]);
    }

    /// <summary>The location with the largest ratio, if there is room for a step.</summary>
    public int? Strongest { get; }

    /// <summary>The variance of the logarithm of the usual energy, from stretch to stretch.</summary>
    public double Unevenness { get; }

    /// <summary>How ratios scatter from one location to the next. A series that often jumps has a long tail.</summary>
    public RatioLaw Jumps { get; }

    /// <summary>The factor by which a contrast's ratio is raised by the stretches on which it rests.</summary>
    public double Busyness(ReadOnlySpan<double> contrast)
    {
        Span<double> inTime = stackalloc double[basis.Points.Count];
        basis.Waves.Combine(contrast, inTime);
        return BusynessOf(inTime);
    }

    private static RatioLaw MeasureJumps(Span<double> ratios)
    {
        Span<double> usual = stackalloc double[ratios.Length];
        Order.RunningMedian(ratios, Reach, usual);
        Vectors.Add(ratios, -1, usual);
        return Moments(ratios);
    }

    private static RatioLaw Moments(ReadOnlySpan<double> values)
    {
        double mean = Vectors.Sum(values) / Math.Max(1, values.Length), second = 0, third = 0;
        foreach (double value in values)
        {
            second += Arithmetic.Square(value - mean) / values.Length;
            third += Arithmetic.Square(value - mean) * (value - mean) / values.Length;
        }

        return new RatioLaw(second, third);
    }

    // The contrast is overwritten.
    private double BusynessOf(Span<double> inTime)
    {
        Vectors.Multiply(inTime, inTime, inTime);
        return Math.Max(1, Vectors.Dot(inTime, busyness.Span));
    }

    // Returns the unevenness.
    private double MeasureBusyness(in StepModel model, Matrix residual, Matrix work)
    {
        int blocks = model.Window.Blocks;
        Span<double> energies = stackalloc double[blocks], measured = stackalloc double[blocks];
        residual.Forms(basis.Points, work, energies);
        int count = 0;
        for (int block = 0; block < blocks; block++)
        {
            ReadOnlySpan<double> point = basis.Points[block];
            double freedom = Vectors.Dot(point, point);
            for (int effect = 0; effect < model.Fit.Contrasts.Count; effect++)
            {
                freedom -= Arithmetic.Square(Vectors.Dot(point, model.Fit.Contrasts[effect]));
            }

            // A block that the effects have mostly taken tells nothing.
            energies[block] = freedom > 0.3 ? energies[block] / freedom : double.NaN;
            measured[count] = energies[block];
            count += freedom > 0.3 ? 1 : 0;
        }

        double median = Math.Max(count == 0 ? 1 : Order.Median(measured[..count]), 1e-9);
        energies.Replace(double.NaN, median);
        Order.RunningMedian(energies, Reach, measured);
        for (int block = 0; block < blocks; block++)
        {
            busyness[block] = Math.Max(measured[block] / median, 1);
            measured[block] = PortableMath.Log(Math.Max(measured[block] / median, 0.25));
        }

        return Moments(measured).Variance;
    }
}
