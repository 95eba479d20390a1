using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Search;
using Dak.Core.Views;

namespace Dak.Core.LongSeries;

/// <summary>A change, and the series that shows it most.</summary>
/// <param name="IsAlone">That series shows it better than all those of its aspect do.</param>
/// <param name="Slope">As <see cref="StepDirection.Slope(int)"/>.</param>
internal readonly record struct LedFinding(
    Finding Finding, Feature Leader = default, bool IsAlone = false, double Slope = 0);

/// <summary>The likeliest change in a run of independent rows, which must be ranked by itself.</summary>
/// <param name="margin">The fewest rows on each side of a split.</param>
internal readonly struct LongReader(Allocator memory, in MatrixView x, in Features features, int margin)
{
    // Splits are tried at sides that grow by this factor.
    private const double Growth = 1.12;
    private const int MostSplits = 300;

    // An aspect takes part in locating a change if it has this share of the highest surprise.
    private const double StandingOut = 0.5;

    // A step in every column gives the many products more surprise than the columns, so a clear one needs less.
    private const double Clear = 20, ClearShare = 0.2;

    // The rows beside an interval whose values show whether a step is huge.
    private const int Beside = 128;

    private readonly MatrixView x = x;
    private readonly Features features = features;
    private readonly Price price = new(features.Rows);
    private readonly Block<float> room = memory.Take<float>(features.Rows + Scores.Slack);

    /// <summary>Null if the run is too short, or if its rows are all alike.</summary>
    /// <param name="near">A location that is tried too.</param>
    /// <param name="bar">A change with less evidence is only roughly located.</param>
    public LedFinding? Read(Call call, Run run, int near, double bar)
    {
        if (call.Failed || run.Rows < 2 * margin)
        {
            return null;
        }

        using ScratchScope scope = call.Scope();
        Span<int> splits = Grid(run.Rows, near - run.First, stackalloc int[MostSplits]);
        Span<SplitScan> scans = stackalloc SplitScan[Features.Aspects.Length];
        double evidence = double.NegativeInfinity;
        int best = 0;
        foreach (Aspect aspect in Features.Aspects)
        {
            SplitScan scan = scans[(int)aspect] = new SplitScan(call, features, aspect, run, splits, room);
            double forAspect = Price.OfAspect(aspect, scan.Varying);
            for (int k = 0; k < splits.Length && scan.Varying > 0 && !call.Failed; k++)
            {
                double own = scan.Surprise(k) - forAspect - price.OfSplit(run.First, run.First + splits[k], run.End);
                best = own > evidence ? k : best;
                evidence = Math.Max(evidence, own);
            }
        }

        if (call.Failed || double.IsInfinity(evidence))
        {
            return null;
        }

        Aspect lead = Lead(scans, best, out double least);
        Feature leader = scans[(int)lead].Leader(best);
        bool withSpread = lead <= Aspect.Damped && scans[(int)Aspect.Spread].Surprise(best) >= least;
        (Located place, double slope) = evidence < bar
            ? (new Located(splits[best], margin, run.Rows - margin), 0)
            : Locate(call, run, splits[best], leader, withSpread);
        ChangeKind kind = lead == Aspect.Products ? ChangeKind.Dependence : ChangeKind.Distribution;
        var finding = Finding.WithEvidence(place.After(run.First), evidence, kind);
        return call.Failed ? null : new LedFinding(finding, leader, scans[(int)lead].IsLedAlone(best), slope);
    }

    // The first that stands out. A change in an earlier aspect shows in the later ones too.
    private static Aspect Lead(ReadOnlySpan<SplitScan> scans, int split, out double least)
    {
        least = 0;
        foreach (SplitScan scan in scans)
        {
            least = Math.Max(least, StandingOut * scan.Surprise(split));
        }

        foreach (Aspect aspect in Features.Aspects)
        {
            if (scans[(int)aspect].Surprise(split) >= Math.Min(least, Math.Max(Clear, ClearShare * least)))
            {
                bool isDamped = scans[(int)Aspect.Damped].Surprise(split) > scans[(int)Aspect.Level].Surprise(split);
                return aspect == Aspect.Level && isDamped ? Aspect.Damped : aspect;
            }
        }

        return Aspect.Level;
    }

    private Span<int> Grid(int rows, int near, Span<int> splits)
    {
        int count = 0;
        for (int side = margin; 2 * side < rows; side = Math.Max(side + 1, (int)(side * Growth)))
        {
            splits[count++] = side;
        }

        splits[count] = rows / 2;
        for (int k = 1; k <= count; k++)
        {
            splits[count + k] = rows - splits[count - k];
        }

        // The location takes the place of the first split that is not before it.
        splits = splits[..(2 * count + 1)];
        if (near >= margin && near <= rows - margin)
        {
            int place = splits.BinarySearch(near);
            splits[place < 0 ? ~place : place] = near;
        }

        return splits;
    }

    private (Located Place, double Slope) Locate(Call call, Run run, int split, Feature leader, bool withSpread)
    {
        var direction = new StepDirection(call.Scratch, run, split);
        direction.Add(call, features, leader.Aspect, room);
        if (withSpread)
        {
            direction.Add(call, features, Aspect.Spread, room);
        }

        Located place = direction.Locate(call, Splits.Within(run.Rows, margin));
        place = !call.Failed && leader.Aspect <= Aspect.Tail ? ByValues(call, run, place, leader.Index) : place;
        return call.Failed ? default : (place, direction.Slope(place.Location));
    }

    private Located ByValues(Call call, Run run, Located place, int column)
    {
        int first = Math.Max(0, place.Low - Beside), end = Math.Min(run.Rows, place.High + Beside);
        MatrixView around = x.SliceRows(run.First + first, end - first).SliceColumns(column, 1);
        return CleanStep.Relocate(call, around, place.After(-first)).After(first);
    }
}
