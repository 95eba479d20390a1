using Dak.Core.Data;
using Dak.Core.Drift;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Search;

namespace Dak.Core.Detection;

/// <summary>
/// Changes in dependent rows. Each view of the columns is searched window by window, from the finest scale to the
/// coarsest, with what has been found among the fixed effects. Scales, views and windows share the level.
/// </summary>
/// <param name="views">Pair sums of the same rows. The first has all the columns.</param>
internal ref struct DependentSearch(Call setup, ReadOnlySpan<PairSums> views, PresentRows present)
{
    /// <summary>With fewer, noise cannot be told from steps.</summary>
    public const int LeastRows = 8;

    public Findings Found = new(setup.Scratch, present.Span);

    private readonly ReadOnlySpan<PairSums> views = views;
    private readonly PresentRows present = present;

    /// <summary>-log p of the strongest step in any window that had no change.</summary>
    public double StrongestRefused { get; private set; }

    /// <summary>The noise has far more power in slow movement than in faster movement.</summary>
    public bool Drifts { get; private set; }

    /// <summary>Adds the changes that pass at this level.</summary>
    public void Run(Call call, double alpha)
    {
        Scale scale = Scale.Finest(present.Span);
        for (int done = 0, scales = scale.Count; done < scales; done++, scale = scale.Coarser)
        {
            using ScratchScope scope = call.Scope();
            var basis = new CosineBasis(call, scale.Blocks);
            var bar = new Bar(ForLevel: -PortableMath.Log(alpha), ForWindows: LogTries(scale));
            for (int view = 0; view < views.Length; view++)
            {
                for (int number = 0; number < scale.Windows; number++)
                {
                    // Each scale has half the windows of the one before.
                    if (call.ContinuesOuter(1 - Math.ScaleB(1 - number / (2.0 * scale.Windows), -done)))
                    {
                        Search(call, new Place(view, scale, basis, number), bar);
                    }
                }
            }
        }
    }

    /// <summary>Judges a change that the search did not find, between its neighbours among all the changes.</summary>
    public readonly Finding Judge(Call call, ReadOnlySpan<long> changes, int change)
    {
        using ScratchScope scope = call.Scope();
        int location = (int)changes[change], rows = present.Span;
        Run before = Data.Run.Between(changes, change, rows), after = Data.Run.Between(changes, change + 1, rows);
        Scale scale = Scale.Finest(rows).Holding(2 * Math.Max(before.Rows, after.Rows));
        Run run = scale.WindowAround(location);
        var basis = new CosineBasis(call, scale.Blocks);
        var window = new PooledWindow(call, views[0], present, basis, run.First, scale.BlockRows);
        Block<long> others = run.ChangesInside(call, changes, except: location);
        StepModel start = Seasons.Add(call, StepModel.Start(call, window, others));
        StepModel model = start.Refitted(call, [location], start.Fit.Spectrum.Span);
        if (call.Failed || window.IsFlat || model.Freedom < LeastRows - 2)
        {
            return Finding.WithEvidence(new Located(location, before.First + 1, after.End - 1), 0);
        }

        double evidence = WindowSearch.Evidence(call, model, 0) - LogTries(scale);
        return Finding.WithEvidence(WindowSearch.Place(call, model, 0), evidence);
    }

    /// <summary>
    /// A random walk has 12 times the power at the second frequency that it has at the seventh, and AR(1) 0.6 has 1.1
    /// times. Steps leave too little of the first to tell.
    /// </summary>
    public static bool IsDrifting(in StepModel model)
    {
        double chance = 2 / Math.Sqrt(model.Window.Columns);
        return model.Fit.Spectrum[1] > (1.3 + chance) * model.Fit.Spectrum[6];
    }

    private readonly double LogTries(Scale scale) =>
        PortableMath.Log((double)views.Length * Scale.Finest(scale.Rows).Count * scale.Rows / scale.WindowRows);

    private void Search(Call call, in Place place, Bar bar)
    {
        using ScratchScope scope = call.Scope();
        Run run = place.Scale.Window(place.Number);
        Block<long> known = run.ChangesInside(call, Found.Locations);
        var window = new PooledWindow(call, views[place.View], present, place.Basis, run.First, place.Scale.BlockRows);
        var steps = new Findings(call.Scratch, PooledWindow.MaxBlocks);
        if (call.Failed || window.IsFlat || known.Length > window.Blocks / 2)
        {
            return;
        }

        StepModel start = StepModel.Start(call, window, known);
        if (call.Failed || start.Freedom < LeastRows - 1)
        {
            return;
        }

        var search = new WindowSearch(bar);
        StepModel model = search.Run(call, Seasons.Add(call, start), ref steps);
        if (call.Failed)
        {
            return;
        }

        Drifts = place.View == 0 ? IsDrifting(model) : Drifts;
        if (search.Strongest < bar.Total)
        {
            StrongestRefused = Math.Max(StrongestRefused, search.Strongest - bar.ForWindows);
        }

        foreach (Finding step in steps.Items)
        {
            if (place.Scale.Reports(place.Number, step.Location))
            {
                Found.Add(Finding.WithEvidence(step.Place, step.Evidence - bar.ForWindows));
            }
        }
    }

    private readonly record struct Place(int View, Scale Scale, CosineBasis Basis, int Number);
}
