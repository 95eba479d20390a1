using Dak.Core.Data;
using Dak.Core.Platform;
using Dak.Core.Search;
using Dak.Core.Selection;
using Dak.Core.StateSpace;

namespace Dak.Core.Detection;

/// <summary>Brings the changes to what the caller's count and least size allow.</summary>
internal static class GivenCount
{
    /// <summary>
    /// A change that is too near to an end or to another moves within its interval. If it cannot, it or the weaker
    /// goes.
    /// </summary>
    public static void Space(ref Findings found, int rows, int minSize)
    {
        ReadOnlySpan<Finding> all = found.Items;
        found.Clear();
        foreach (Finding finding in all)
        {
            if (MovedInto(finding, minSize, rows - minSize) is not Finding next)
            {
                continue;
            }

            if (found.Count == 0 || next.Location - found.Items[^1].Location >= minSize)
            {
                found.Add(next);
                continue;
            }

            Finding last = found.Items[^1];
            int earliest = minSize + (found.Count > 1 ? found.Items[^2].Location : 0);
            Finding? earlier = MovedInto(last, earliest, Math.Max(last.Place.Low, next.Location - minSize));
            Finding? later = MovedInto(next, (earlier ?? last).Location + minSize, rows - minSize);
            if (later is Finding moved && !last.Overlaps(next))
            {
                found.Items[^1] = earlier ?? last;
                found.Add(moved);
            }
            else if (next.Evidence > last.Evidence && next.Location >= earliest)
            {
                found.Items[^1] = next;
            }
        }
    }

    /// <summary>Drops the weakest until there are no more than so many, with room for the rest.</summary>
    public static void Trim(Call call, ref Findings found, int rows, int count, int minSize)
    {
        while (found.Count > count || (found.Count > 0 && Spare(found.Items, rows, count, minSize) < 0))
        {
            found.RemoveAt(call.Continues(0) ? found.Weakest : found.Count - 1);
        }
    }

    /// <summary>Adds the steps that gain most in a table's first series, until there are so many changes.</summary>
    public static unsafe void Complete(Call call, ref Findings found, in Tally tally, int rows, int count, int minSize)
    {
        if (tally.First is not { Subject: Subject subject, Noise: Noise noise, Trend: var trend }
            || found.Count == count)
        {
            return;
        }

        using ScratchScope scope = call.Scope();
        var penalties = new Penalties(
            subject.Series.Rows, Shape.Step, Multiplicity: 0, Drift: 0, Dependence: 0,
            call.Scratch.Take<bool>(subject.Series.Rows), Spacing: 1);
        var criterion = new PenalizedLikelihood(call, subject.Series, penalties);
        var scores = new ShockScores(call, criterion);
        var shocks = new Buffer<Shock>(call.Scratch, count + 1);
        var candidates = new Buffer<Finding>(call.Scratch, count + 1);
        Block<double> gains = call.Scratch.Take<double>(rows);
        while (found.Count < count && call.ContinuesOuter((double)found.Count / count))
        {
            shocks.Set(trend is Shock slope ? [slope] : []);
            foreach (Finding finding in found.Items)
            {
                // A variance so large leaves the size of the change free.
                int row = Math.Clamp(subject.Before(finding.Location), 1, subject.Series.Rows - 1);
                shocks.Add(new Shock(row, finding.Kind == ChangeKind.Slope ? Shape.Slope : Shape.Step, Variance: 100));
            }

            scores.Given(call, shocks.Span, noise);
            for (int t = 1; t < subject.Series.Rows && !call.Failed; t++)
            {
                gains[subject.Rows[t]] = scores.GainAt(t, Shape.Step);
            }

            // Several go in at once only if very many are wanted, and there is room to spare.
            int spare = Spare(found.Items, rows, count, minSize);
            candidates.Clear();
            for (int segment = 0; segment <= found.Count && !call.Failed; segment++)
            {
                Run run = Segment(found.Items, segment, rows);
                if (run.Rows >= 2 * minSize)
                {
                    Located place = BestSplit(gains.Span, run, minSize, mayWaste: spare > 0);
                    var step = new Shock(
                        Math.Clamp(subject.Before(place.Location), 1, subject.Series.Rows - 1), Shape.Step, 0);
                    double evidence =
                        gains[place.Location] - criterion.PenaltyOf(step) - Numerics.PortableMath.Log(Penalties.Level);
                    candidates.Add(Finding.WithEvidence(place, evidence, ChangeKind.Level) with { IsGradual = true });
                }
            }

            Numerics.Sorting.By(candidates.Span, &Weakness);
            int taken = Math.Min(Math.Min(1 + (count - found.Count) / 16, candidates.Count), spare > 0 ? spare : count);
            foreach (Finding candidate in candidates.Span[..taken])
            {
                found.Add(candidate);
            }
        }

        static double Weakness(in Finding finding) => -finding.Evidence;
    }

    private static Finding? MovedInto(in Finding finding, int first, int last) =>
        Math.Max(first, finding.Place.Low) > Math.Min(last, finding.Place.High)
            ? null
            : finding with { Place = finding.Place with { Location = Math.Clamp(finding.Location, first, last) } };

    private static Run Segment(ReadOnlySpan<Finding> found, int segment, int rows) =>
        new(segment == 0 ? 0 : found[segment - 1].Location, segment == found.Length ? rows : found[segment].Location);

    // How many more segments there is room for than are needed.
    private static int Spare(ReadOnlySpan<Finding> found, int rows, int count, int minSize)
    {
        int most = 0;
        for (int segment = 0; segment <= found.Length; segment++)
        {
            most += Segment(found, segment, rows).Rows / minSize;
        }

        return most - (count + 1);
    }

    // A split wastes room if its two sides hold fewer segments than the run does.
    private static Located BestSplit(ReadOnlySpan<double> gains, Run run, int minSize, bool mayWaste)
    {
        int first = run.First + minSize, best = first;
        for (int t = first; t <= run.End - minSize; t++)
        {
            bool wastes = (t - run.First) % minSize > run.Rows % minSize;
            best = gains[t] > gains[best] + 1e-9 && (mayWaste || !wastes) ? t : best;
        }

        return Located.At(best, first, gains[first..(run.End - minSize + 1)]);
    }
}
