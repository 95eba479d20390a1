using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>
/// Whether the means of blocks of rows vary as they would if the rows were independent, for blocks of every size. It
/// pools the segments between changes, each of which must be ranked by itself.
/// </summary>
internal unsafe struct VarianceRatios(Allocator memory, in Features features)
{
    // An excess must be this many standard errors, and this large beside the spread of the ratio that the search
    // tests. A smaller one hardly moves a p-value.
    private const double Bar = 3.7, Harmless = 0.12;

    // No segment counts for more blocks than this, or a few long quiet ones would outvote many short busy ones.
    private const double MostBlocks = 64;

    // Among many changes a few weak ones may be missed, so no segment's excess counts for more than this many standard
    // errors, or the least cap.
    private const int ManyChanges = 6;
    private const double Cap = 3, LeastCap = 0.5;

    private const int Sizes = 24, LeastRows = 8;

    private readonly Features features = features;
    private readonly Block<float> room = memory.Take<float>(features.Rows + Scores.Slack);
    private readonly Block<float> energies = memory.Take<float>(features.Rows + Scores.Slack);
    private BlockSums blocks = new(memory, features.Rows / 2);

    /// <summary>In all the series of an aspect together.</summary>
    public bool AreUneven(Call call, Aspect aspect, ReadOnlySpan<long> changes)
    {
        JointLaw law = JointLaw.Of(call, features, aspect, Run.All(features.Rows), room);
        return AreUneven(call, new Feature(aspect, 0), features.Count(aspect), Math.Min(1, law.Squares), changes);
    }

    /// <summary>In one series.</summary>
    public bool AreUneven(Call call, Feature feature, ReadOnlySpan<long> changes) =>
        AreUneven(call, feature, count: 1, squaredWeights: 1, changes);

    private bool AreUneven(Call call, Feature first, int count, double squaredWeights, ReadOnlySpan<long> changes)
    {
        Span<Pooled> pooled = stackalloc Pooled[Sizes];
        Span<Spreads> own = stackalloc Spreads[Sizes];
        for (int segment = 0; segment <= changes.Length; segment++)
        {
            Run run = Run.Between(changes, segment, features.Rows);
            own.Clear();
            for (int index = 0; index < count && run.Rows >= LeastRows && call.Continues(0); index++)
            {
                Add(features.Read(first with { Index = first.Index + index }, run, room), own);
            }

            for (int size = 0; size < Sizes && own[size].Expected > 0; size++)
            {
                double excess = own[size].Seen / own[size].Expected - 1, freedom = own[size].Freedom;
                double cap = Math.Max(LeastCap, Cap * Math.Sqrt(2 * squaredWeights / freedom));
                pooled[size].Add(changes.Length >= ManyChanges ? Math.Min(excess, cap) : excess, freedom);
            }
        }

        foreach (Pooled size in pooled)
        {
            if (size.Weight > 0 && size.IsUneven(squaredWeights))
            {
                return true;
            }
        }

        return false;
    }

    private void Add(ReadOnlySpan<float> series, Span<Spreads> spreads)
    {
        Moments all = Moments.Of(series);
        blocks.LoadPairs(series);
        for (int size = 0; blocks.Length >= 2 && all.Variance > 0; size++, blocks.Double())
        {
            for (int block = 0; block < blocks.Length; block += Vector<float>.Count)
            {
                Stretches one = blocks.From(block, 1);
                Vector<float> excess = one.Sum - one.Count * (float)all.Mean;
                (excess * excess / one.Count).Store(energies.Data + block);
            }

            // The blocks leave out a few rows, and so take less than all of the mean's degree of freedom.
            Moments between = Moments.Of(energies.Slice(0, blocks.Length));
            double freedom = between.Count - (double)blocks.Length * blocks.BlockRows / series.Length;
            spreads[size].Seen += between.Sum;
            spreads[size].Expected += Math.Max(0, freedom) * all.Variance;
            spreads[size].Freedom = Math.Max(spreads[size].Freedom, freedom);
        }
    }

    private struct Spreads
    {
        public double Seen, Expected, Freedom;
    }

    private struct Pooled
    {
        public double Weight;

        private double excesses, variances;

        public void Add(double excess, double freedom)
        {
            double weight = Math.Min(freedom, MostBlocks);
            Weight += weight;
            excesses += weight * excess;
            variances += weight * weight * 2 / freedom;
        }

        // The cube root of a chi-square is close to normal (Wilson and Hilferty).
        public readonly bool IsUneven(double squaredWeights)
        {
            double ratio = 1 + excesses / Weight, error = Bar * Math.Sqrt(squaredWeights * variances) / Weight / 3;
            double harmless = Harmless * Math.Sqrt(squaredWeights);
            return ratio > Math.Max(1 + harmless, Cube(1 + error)) || ratio < Math.Min(1 - Harmless, Cube(1 - error));
        }

        private static double Cube(double x) => x * x * x;
    }
}
