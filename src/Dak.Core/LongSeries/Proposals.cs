using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>
/// Where a run of independent rows seems to step. Each place is compared between windows on its two sides, whose width
/// doubles from 8 rows. The narrowest windows that pass come first, as they hold the fewest other changes.
/// </summary>
internal unsafe struct Proposals(Allocator memory, in Features features)
{
    // A window has this many blocks, and the first blocks have two rows.
    private const int Side = Price.Places, FirstBlockRows = 2;

    private readonly Features features = features;
    private readonly Price price = new(features.Rows);
    private readonly Block<float> room = Room(memory, features.Rows);

    // For each width in turn, by place: the sums over the series of energy and of variance, and the largest ratio.
    private readonly Block<float> energies = Room(memory, features.Rows), variances = Room(memory, features.Rows);
    private readonly Block<float> strongest = Room(memory, features.Rows), margins = Room(memory, features.Rows);
    private BlockSums blocks = new(memory, features.Rows / 2);

    /// <summary>Marks the rows before which it proposes a change. False if there is none.</summary>
    /// <param name="bar">-log of the level.</param>
    public bool Mark(Call call, Run run, double bar, Span<bool> isCut)
    {
        int length = Math.Min(run.Rows + Scores.Slack, (int)margins.Length);
        margins.Slice(0, length).Clear();
        foreach (Aspect aspect in Features.Aspects)
        {
            int count = features.Count(aspect);
            energies.Slice(0, length).Clear();
            variances.Slice(0, length).Clear();
            strongest.Slice(0, length).Clear();
            for (int index = 0; index < count && call.Continues(0); index++)
            {
                Add(new Feature(aspect, index), run);
            }

            if (count > 0 && !call.Failed)
            {
                RaiseMargins(call, aspect, run, bar + Price.OfAspect(aspect, count));
            }
        }

        return !call.Failed && Choose(run, isCut[run.First..run.End]);
    }

    private static Block<float> Room(Allocator memory, int rows) => memory.Take<float>(rows + 2 * Scores.Slack);

    // At a place, the second window starts Side blocks after the block with that number.
    private static int PlacesOf(Run run, int blockRows) => run.Rows / blockRows - 2 * Side + 1;

    private void Add(Feature feature, Run run)
    {
        blocks.LoadPairs(features.Read(feature, run, room));
        for (int start = 0, places; (places = PlacesOf(run, blocks.BlockRows)) > 0; start += places, blocks.Double())
        {
            for (int place = 0; place < places; place += Vector<float>.Count)
            {
                Stretches before = blocks.From(place, Side), after = blocks.From(place + Side, Side);
                Vector<float> energy = Stretches.Energy(before, after), variance = Stretches.Variance(before, after);
                if (feature.Aspect == Aspect.Tail)
                {
                    // Against its own window no few rows can stand out, so the step is left out of the variance.
                    Vector<float> within = variance - energy / (before.Count + after.Count - Vector<float>.One);
                    variance = Vector.MaxNative(Floats.OrZero(within), Vector<float>.One);
                }

                Vector<int> isInside = Vector.LessThan(Vector<int>.Indices, new Vector<int>(places - place));
                Vector<float> counts = Vector.AndNot(Vector.AsVectorSingle(isInside), Vector.IsNaN(energy));
                Record(start + place, energy & counts, variance & counts);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Record(int at, Vector<float> energy, Vector<float> variance)
    {
        (Vector.Load(energies.Data + at) + energy).Store(energies.Data + at);
        (Vector.Load(variances.Data + at) + variance).Store(variances.Data + at);
        Vector.MaxNative(Vector.Load(strongest.Data + at), Floats.OrZero(energy / variance)).Store(strongest.Data + at);
    }

    // By how much the better of one series and all of them passes. Logs are slow, so most places are ruled out first.
    private readonly void RaiseMargins(Call call, Aspect aspect, Run run, double bar)
    {
        int count = features.Count(aspect);
        bool isJoint = count > 1 && aspect != Aspect.Tail;
        JointLaw law = isJoint ? JointLaw.Of(call, features, aspect, run, room) : default;
        for (int size = FirstBlockRows, start = 0; PlacesOf(run, size) > 0; start += PlacesOf(run, size), size *= 2)
        {
            double forAll = bar + price.OfWidth(Side * size), forOne = forAll + PortableMath.Log(count);
            double leastRatio = isJoint ? 1 + Math.Sqrt(2 * law.Squares * forAll) + law.Largest * forAll : 0;
            for (int at = start, end = start + PlacesOf(run, size); at < end; at++)
            {
                if (strongest.Data[at] > 1.5 * forOne)
                {
                    margins[at] = Math.Max(margins[at], (float)(JointLaw.OfOne(strongest[at]) - forOne));
                }

                if (isJoint && energies.Data[at] > leastRatio * variances.Data[at])
                {
                    double surprise = law.Surprise(energies[at] / variances[at], 2 * Side * size);
                    margins[at] = Math.Max(margins[at], (float)(surprise - forAll));
                }
            }
        }
    }

    private readonly bool Choose(Run run, Span<bool> isCut)
    {
        bool hasAny = false;
        for (int size = FirstBlockRows, start = 0; PlacesOf(run, size) > 0; start += PlacesOf(run, size), size *= 2)
        {
            ReadOnlySpan<float> own = margins.Slice(start, PlacesOf(run, size));
            for (int place = 0; place < own.Length; place++)
            {
                if (own[place] > 0 && Floats.IsPeak(own, place, Side)
                    && !isCut.Slice(place * size + 1, 2 * Side * size - 1).Contains(true))
                {
                    hasAny = isCut[(place + Side) * size] = true;
                }
            }
        }

        return hasAny;
    }
}
