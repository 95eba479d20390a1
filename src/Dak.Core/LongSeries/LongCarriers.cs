using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.LongSeries;

/// <summary>How strongly each column of a long series steps at a change, and its kind. In scratch memory.</summary>
internal readonly struct LongCarriers(Allocator memory, int columns)
{
    // The share of the strength that makes a change in distribution one of level or of spread.
    private const double Dominant = 2.0 / 3;

    // The variance of the square of an untied score.
    private const double OfSquares = 4.0 / 45;

    // In dependent rows the blocks are tried at sizes that grow by this factor.
    private const int Growth = 4;

    private readonly Block<double> level = memory.Take<double>(columns), spread = memory.Take<double>(columns);

    /// <summary>How far the step stands above chance, in level and spread together.</summary>
    public double Strength => Standing(level.Span) + Standing(spread.Span);

    /// <summary>The z^2 of the step in the ranks and in their variance. The run must be ranked by itself.</summary>
    public void InIndependentRows(Call call, in Features features, Run run, int location)
    {
        for (int column = 0; column < columns && call.Continues(0); column++)
        {
            Moments before = Moments.Of(features.Scores.In(column, run with { End = location }));
            Moments after = Moments.Of(features.Scores.In(column, run with { First = location })), all = before + after;
            double weight = before.Count * after.Count / all.Count, variance = all.Variance;
            bool steps = variance > 0 && weight > 0;

            level[column] = steps ? Moments.Energy(before, after) / variance : 0;
            spread[column] = steps ? weight * Arithmetic.Square(after.Variance - before.Variance) / OfSquares : 0;
        }
    }

    /// <summary>The squared t against each column's AR(1) noise, in the blocks that show it best.</summary>
    public void InDependentRows(Call call, in MovingSeries series, Run run, int location)
    {
        AgainstOwnNoise(call, series.All(Aspect.Level), run, location, level.Span);
        AgainstOwnNoise(call, series.All(Aspect.Spread), run, location, spread.Span);
    }

    /// <summary>The strongest columns in scratch memory, and the kind of change that they show.</summary>
    public (Leaders<long> Strongest, ChangeKind Kind) Judge(Call call)
    {
        var strongest = new Leaders<long>(call.Scratch, TopColumns.Most);
        double inLevel = Standing(level.Span), inSpread = Standing(spread.Span), total = 0;
        ChangeKind kind = inLevel > Dominant * (inLevel + inSpread) ? ChangeKind.Level
            : inSpread > Dominant * (inLevel + inSpread) ? ChangeKind.Spread
            : ChangeKind.Distribution;
        for (int column = 0; column < columns && !call.Failed; column++)
        {
            double strength = new ColumnStep(level[column], spread[column]).Strength(kind);
            strongest.Offer(column, strength);
            total += strength - (kind == ChangeKind.Distribution ? 2 : 1);
        }

        return (strongest, AreFew(strongest.Strengths, total) ? ChangeKind.FewColumns : kind);
    }

    /// <summary>Of few columns: the mean squared change in each one's rank correlations. In scratch memory.</summary>
    public static Leaders<long> OfDependence(Call call, in Features features, Run run, int location)
    {
        var strongest = new Leaders<long>(call.Scratch, TopColumns.Most);
        using ScratchScope scope = call.Scope();
        Block<float> room = call.Scratch.Take<float>(run.Rows + Scores.Slack);
        Span<double> strengths = stackalloc double[features.Columns];
        for (int index = 0; index < features.Count(Aspect.Products) && call.Continues(0); index++)
        {
            double step = Correlation(features, index, run with { First = location }, room)
                - Correlation(features, index, run with { End = location }, room);
            (int earlier, int later) = Features.PairOf(index);
            strengths[earlier] += step * step / (features.Columns - 1);
            strengths[later] += step * step / (features.Columns - 1);
        }

        for (int column = 0; column < features.Columns && !call.Failed; column++)
        {
            strongest.Offer(column, strengths[column]);
        }

        return strongest;
    }

    private static double Correlation(in Features features, int index, Run side, Block<float> room)
    {
        (int earlier, int later) = Features.PairOf(index);
        Moments a = Moments.Of(features.Scores.In(earlier, side)), b = Moments.Of(features.Scores.In(later, side));
        Moments both = Moments.Of(features.Read(new Feature(Aspect.Products, index), side, room));
        double scale = Math.Sqrt(a.Variance * b.Variance);
        return scale > 0 && both.Count > 0 ? (both.Mean - a.Mean * b.Mean) / scale : 0;
    }

    // How far the strongest column, or all together, stand above chance.
    private static double Standing(ReadOnlySpan<double> strengths) => strengths.IsEmpty ? 0 : Math.Max(0, Math.Max(
        Vectors.Largest(strengths) - 2 * PortableMath.Log(strengths.Length),
        Vectors.Sum(strengths) - strengths.Length - 2 * Math.Sqrt(2.0 * strengths.Length)));

    private static void AgainstOwnNoise(Call call, in Subject all, Run run, int location, Span<double> strengths)
    {
        using ScratchScope scope = call.Scope();
        Block<float> room = call.Scratch.Take<float>(run.Rows + Scores.Slack);
        Block<double> trial = call.Scratch.Take<double>(strengths.Length);
        Span<double> means = stackalloc double[Blocks.Count];
        int shorter = Math.Min(location - run.First, run.End - location);
        for (int size = 1; size == 1 || size <= shorter / 8; size *= Growth)
        {
            int before = Math.Min(Blocks.Count / 2, (location - run.First) / size);
            int count = before + Math.Min(Blocks.Count / 2, (run.End - location) / size);
            int first = location - before * size;
            for (int column = 0; column < trial.Length && call.Continues(0); column++)
            {
                ReadOnlySpan<float> series = all.Features.Read(all[column], new Run(first, first + count * size), room);
                for (int block = 0; block < count; block++)
                {
                    means[block] = Moments.Of(series.Slice(block * size, size)).Mean;
                }

                int split = before;
                Span<double> observed = Sides.DropMissing(means[..count], ref split);
                Vectors.Shift(observed, -Sides.Mean(observed));
                trial[column] = ColumnStep.SquaredT(observed, split);
            }

            if (!call.Failed && (size == 1 || Standing(trial.Span) > Standing(strengths)))
            {
                trial.Span.CopyTo(strengths);
            }
        }
    }

    // At most five, and a fifth of all, step half as strongly as the first, and the rest show little.
    private bool AreFew(ReadOnlySpan<double> strongest, double excess)
    {
        double own = 0, count = 0;
        foreach (double strength in strongest)
        {
            own += strength >= strongest[0] / 2 ? strength : 0;
            count += strength >= strongest[0] / 2 ? 1 : 0;
        }

        return columns >= ColumnsAtSplit.LeastMany && own > 0
            && count <= Math.Min(Carriers.Most, columns / Carriers.Most)
            && excess - own < Math.Max(2.5 * Math.Sqrt(2.0 * columns), own / 4);
    }
}
