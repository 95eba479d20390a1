using Dak.Core.Data;
using Dak.Core.Drift;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>
/// The block means of some series, as the rows of a short sample. Its distances are the sums of (a - b)^2 over the
/// series, each on the scale of its own spread. Those of spreads are sums of |a - b|, since a spread is noisier where
/// it is larger. In scratch memory.
/// </summary>
internal readonly struct BlockWindow
{
    // Pair sums are whole numbers. A variance is this many units.
    private const double Units = 1 << 24;

    // The power at the first frequency over that at the second is 4 in a walk, and 16 in a curve.
    private const double Steep = 8;

    public readonly Blocks Blocks;
    public readonly PairSums Sums;
    public readonly PresentRows Present;

    /// <summary>Some series mostly repeats itself, as one of rare events does.</summary>
    public readonly bool HasNoiseless;

    /// <param name="changes">A block with one of these inside it belongs to neither side, and is left out.</param>
    public BlockWindow(Call call, in Subject subject, Blocks blocks, ReadOnlySpan<long> changes)
    {
        Blocks = blocks;
        Sums = new PairSums(call.Scratch, Blocks.Count, columns: 0);
        Span<bool> isAbsent = stackalloc bool[Blocks.Count];
        isAbsent.Fill(true);
        (Sums.Columns, HasNoiseless) = AddDistances(call, subject, isAbsent);
        foreach (long change in Inside(changes))
        {
            isAbsent[blocks.Of(change)] |= blocks.Start(blocks.Of(change)) != change;
        }

        Present = new PresentRows(call, isAbsent);
    }

    /// <summary>The first block after each change that has present blocks on both sides, in scratch memory.</summary>
    public Block<long> InBlocks(Call call, ReadOnlySpan<long> changes)
    {
        Block<long> steps = call.Scratch.Take<long>(Blocks.Count);
        int count = 0;
        foreach (long change in call.Failed ? [] : Inside(changes))
        {
            int before = Present.Before(Blocks.Of(change));
            if (before > 0 && before < Present.Count && (count == 0 || steps[count - 1] != Present[before]))
            {
                steps[count++] = Present[before];
            }
        }

        return steps.Prefix(count);
    }

    /// <summary>With these changes known and its seasons fitted. Null if too little shows the noise.</summary>
    /// <param name="isSteep">The series follow smooth curves that dwarf their noise.</param>
    public StepModel? Model(Call call, in CosineBasis basis, ReadOnlySpan<long> changes, out bool isSteep)
    {
        isSteep = false;
        Block<long> known = InBlocks(call, changes);
        if (call.Failed || Sums.Columns == 0 || Present.Count - known.Length < Blocks.Count / 4)
        {
            return null;
        }

        var window = new PooledWindow(call, Sums, Present, basis, first: 0, blockRows: 1);
        if (call.Failed || window.IsFlat)
        {
            return null;
        }

        StepModel model = StepModel.Start(call, window, known);
        isSteep = !call.Failed && model.Fit.Spectrum[0] > Steep * model.Fit.Spectrum[1];
        model = Seasons.Add(call, isSteep ? WithEndSlopes(call, model) : model);
        return call.Failed ? null : model;
    }

    // The cosines mirror a series at its ends, so a steep curve has a corner there, which a step would explain.
    private static StepModel WithEndSlopes(Call call, in StepModel model)
    {
        var curves = new Matrix(call.Scratch, 2, Blocks.Count - 1);
        var polynomials = new TimePolynomials(call.Scratch, Blocks.Count);
        if (call.Failed)
        {
            return model;
        }

        polynomials.Fill(Blocks.Count);
        model.Window.Basis.Points.Combine(polynomials[1], curves[0]);
        model.Window.Basis.Points.Combine(polynomials[2], curves[1]);
        return model.Extended(call, curves);
    }

    // A gap gets what AR(1) noise would do between its two ends, so that it makes no step.
    private static void Bridge(Span<double> y)
    {
        double products = 0, squares = 0;
        for (int t = 1; t < y.Length; t++)
        {
            bool areBoth = !double.IsNaN(y[t] * y[t - 1]);
            products += areBoth ? y[t] * y[t - 1] : 0;
            squares += areBoth ? (y[t] * y[t] + y[t - 1] * y[t - 1]) / 2 : 0;
        }

        double logMemory = PortableMath.Log(Math.Clamp(squares > 0 ? products / squares : 0, 1e-3, 0.999));
        for (int first = 0, end; first < y.Length; first = end + 1)
        {
            for (end = first; end < y.Length && double.IsNaN(y[end]);)
            {
                end++;
            }

            for (int t = first; t < end; t++)
            {
                double a = first == 0 ? 0 : PortableMath.Exp(logMemory * (t - first + 1));
                double b = end == y.Length ? 0 : PortableMath.Exp(logMemory * (end - t));
                double before = first == 0 ? 0 : y[first - 1], after = end == y.Length ? 0 : y[end];
                y[t] = (a * (1 - b * b) * before + b * (1 - a * a) * after) / (1 - a * a * b * b);
            }
        }
    }

    // Gives it mean 0 and variance 1. False if it is constant, or mostly missing.
    private static bool Standardize(Span<double> means)
    {
        Span<double> copy = stackalloc double[means.Length];
        means.CopyTo(copy);
        Span<double> observed = Sides.DropMissing(copy);
        if (observed.Length < means.Length / 4)
        {
            return false;
        }

        double mean = Sides.Mean(observed);
        Vectors.Shift(observed, -mean);
        double deviation = Math.Sqrt(Vectors.Dot(observed, observed) / observed.Length);
        Vectors.Shift(means, -mean);
        Vectors.Scale(means, 1 / deviation);
        return deviation > 1e-6 * Math.Abs(mean);
    }

    private ReadOnlySpan<long> Inside(ReadOnlySpan<long> changes)
    {
        int first = changes.BinarySearch((long)Blocks.Run.First), end = changes.BinarySearch((long)Blocks.Run.End);
        return changes[(first < 0 ? ~first : first + 1)..(end < 0 ? ~end : end)];
    }

    private (int Varying, bool HasNoiseless) AddDistances(Call call, in Subject subject, Span<bool> isAbsent)
    {
        using ScratchScope scope = call.Scope();
        Block<float> room = call.Scratch.Take<float>(Blocks.Run.Rows + Scores.Slack);
        var distances = new Matrix(call.Scratch, Blocks.Count, Blocks.Count);
        Span<double> means = stackalloc double[Blocks.Count];
        int varying = 0;
        bool hasNoiseless = false;
        for (int number = 0; number < subject.Count && call.Continues(0); number++)
        {
            Blocks.Average(subject.Features.Read(subject[number], Blocks.Run, room), means);
            if (!Standardize(means))
            {
                continue;
            }

            for (int block = 0; block < means.Length; block++)
            {
                isAbsent[block] &= double.IsNaN(means[block]);
            }

            Bridge(means);
            int repeats = 0;
            for (int block = 1; block < means.Length; block++)
            {
                repeats += means[block] == means[block - 1] ? 1 : 0;
                AddGaps(distances[block], means, block, isSquared: subject.Aspect != Aspect.Spread);
            }

            hasNoiseless |= 2 * repeats > means.Length;
            varying++;
        }

        for (int block = 1; block < Blocks.Count && !call.Failed; block++)
        {
            Lanes.Convert(distances[block][..block], Units, Sums.Before(block));
        }

        return (varying, hasNoiseless);
    }

    private static void AddGaps(Span<double> distances, ReadOnlySpan<double> means, int block, bool isSquared)
    {
        Span<Vector<double>> to = MemoryMarshal.Cast<double, Vector<double>>(distances);
        ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(means);
        for (int k = 0; k * Vector<double>.Count < block; k++)
        {
            Vector<double> gap = from[k] - new Vector<double>(means[block]);
            to[k] += isSquared ? gap * gap : Vector.Abs(gap);
        }
    }
}
