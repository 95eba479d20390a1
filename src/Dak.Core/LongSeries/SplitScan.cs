using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>
/// The surprise, -log p, of a step in one aspect at each of some splits of a run of independent rows, which is ranked
/// by itself. In scratch memory.
/// </summary>
internal readonly struct SplitScan
{
    private readonly Block<Tally> tallies;
    private readonly JointLaw law;
    private readonly Aspect aspect;
    private readonly int count;

    /// <param name="splits">Counted from the run's first row, in order.</param>
    public SplitScan(
        Call call, in Features features, Aspect aspect, Run run, ReadOnlySpan<int> splits, Block<float> room)
    {
        this.aspect = aspect;
        count = features.Count(aspect);
        tallies = call.Scratch.Take<Tally>(splits.Length);
        Block<Moments> before = call.Scratch.Take<Moments>(splits.Length);
        for (int index = 0; index < count && call.Continues(0); index++)
        {
            ReadOnlySpan<float> series = features.Read(new Feature(aspect, index), run, room);
            Moments all = default;
            for (int k = 0, done = 0; k < splits.Length; done = splits[k++])
            {
                before[k] = all += Moments.Of(series[done..splits[k]]);
            }

            all += Moments.Of(series[splits[^1]..]);
            if (all.Variance > 0)
            {
                Add(index, before.Span, all);
                Varying++;
            }
        }

        law = IsJoint ? JointLaw.Of(call, features, aspect, run, room) : default;
    }

    /// <summary>How many of the series are not constant.</summary>
    public int Varying { get; }

    private bool IsJoint => count > 1 && Varying > 0 && aspect != Aspect.Tail;

    /// <summary>The series that steps most.</summary>
    public Feature Leader(int split) => new(aspect, tallies[split].Leader);

    /// <summary>The better of that of the leader and that of all the series together.</summary>
    public double Surprise(int split) => Math.Max(Alone(split), Together(split));

    /// <summary>Whether the leader shows more than all the series do.</summary>
    public bool IsLedAlone(int split) => !IsJoint || Alone(split) >= Together(split);

    // As one of so many.
    private double Alone(int split) =>
        tallies[split].Present == 0 ? 0 : JointLaw.OfOne(tallies[split].Strongest) - PortableMath.Log(Varying);

    private double Together(int split) => IsJoint && tallies[split] is { Present: > 0 } at
        ? law.Surprise(at.Energy / at.Variance, at.Present / at.RowWeights, at.Present / Varying)
        : 0;

    private void Add(int index, ReadOnlySpan<Moments> befores, in Moments all)
    {
        double variance = all.Variance, reach = (all.Largest + Math.Abs(all.Mean)) / Math.Sqrt(variance);
        double perVariance = 1 / variance, perProxy = 1 / Features.Proxy(aspect);
        for (int split = 0; split < befores.Length; split++)
        {
            Moments before = befores[split], after = all.Without(before);
            double shorter = Math.Min(before.Count, after.Count), longer = all.Count - shorter;
            if (shorter == 0)
            {
                continue;
            }

            ref Tally at = ref tallies[split];
            double energy = Moments.Energy(before, after), squaredZ = energy * perVariance;
            at.Energy += energy;
            at.Variance += variance;
            at.RowWeights += longer / (shorter * all.Count);
            at.Present++;
            if (squaredZ > at.Strongest)
            {
                // Bernstein's correction: a short side is skewed by as much as the largest values allow.
                double skewness = reach * (longer - shorter) / Math.Sqrt(shorter * longer * all.Count);
                squaredZ = Math.Max(squaredZ / (1 + Math.Sqrt(squaredZ) * skewness / 3), energy * perProxy);
                at.Leader = squaredZ > at.Strongest ? index : at.Leader;
                at.Strongest = Math.Max(at.Strongest, squaredZ);
            }
        }
    }

    private struct Tally
    {
        // Sums over the series that have values on both sides.
        public double Energy, Variance, RowWeights, Present;
        public double Strongest;
        public int Leader;
    }
}
