using Dak.Core.Data;
using Dak.Core.NullLaws;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Search;
using Dak.Core.Views;

namespace Dak.Core.Detection;

/// <summary>
/// Changes in independent rows, by the joint permutation test. It starts from the model's clear changes, as ranks would
/// miss a short segment. Each change is then located and judged by the views of the rows between its neighbours. Cuts
/// count the present rows. In scratch memory.
/// </summary>
internal struct ExactSearch
{
    // The share of the level at which a change from the model is clear, and needs no test.
    private const double ModelShare = 0.02;

    // Twice the least p-value of 999 permutations, as the tests that are combined share the level.
    private const double Floor = 0.002;

    private readonly Sample sample;
    private readonly Inquiry inquiry;
    private readonly Findings modelled;
    private readonly ViewSearch search;
    private readonly Block<Reading> readings;

    // The model's clear steps stay where it put them.
    private readonly Block<bool> isFixed;
    private Buffer<long> cuts;

    public ExactSearch(Call call, in Sample sample, in Inquiry inquiry, in Findings modelled, Draws draws)
    {
        this.sample = sample;
        this.inquiry = inquiry;
        this.modelled = modelled;
        var reader = new RunReader(call, sample.Runs, sample.Columns.In(call, sample.Present), draws, Margin);
        search = new ViewSearch(call.Scratch, reader, inquiry.Alpha);
        readings = call.Scratch.Take<Reading>(Rows);
        isFixed = call.Scratch.Take<bool>(Rows + 1);
        cuts = new Buffer<long>(call.Scratch, Rows);
        foreach (Finding finding in call.Failed ? [] : modelled.Items)
        {
            int cut = sample.Present.Before(finding.Location), last = cuts.Count == 0 ? 0 : (int)cuts[^1];
            if (IsClear(finding) && cut - last >= Margin && Rows - cut >= Margin)
            {
                cuts.Add(cut);
                isFixed[cut] = finding.Kind is ChangeKind.Level or ChangeKind.FewColumns;
            }
        }

        var rule = new WhileTestsReject<ViewSearch>(search, inquiry.Alpha);
        Grow(call, ref rule, mostChanges: Rows / Margin - 1);
        while (!call.Failed && WeakestFailure() is int dropped)
        {
            cuts.RemoveAt(dropped);
            Settle(call);
        }
    }

    private readonly int Rows => sample.Runs.Rows;

    private readonly int Margin => Math.Max(Scan.Splits.LeastMargin, inquiry.MinSize);

    /// <summary>The changes among all the rows of the sample, in scratch memory, and the p-value of none.</summary>
    public readonly (Findings Found, double PValue, bool IsExact) Conclude(Call call)
    {
        Reading reading = search.Read(call, Run.All(Rows)) ?? new Reading { PValue = 1, IsExact = true };
        Finding whole = Tested(reading with { Place = new Located(1, 1, 1) }), sharpest = whole;
        foreach (Finding finding in modelled.Items)
        {
            sharpest = Sharpened(sharpest, finding);
        }

        bool isExact = StaysExact(whole, sharpest);
        for (int k = 0; k < cuts.Count && !call.Failed; k++)
        {
            isExact &= StaysExact(Tested(readings[k]), Present(k));
        }

        var found = new Findings(call.Scratch, Math.Max(cuts.Count, inquiry.Count ?? 0));
        for (int k = 0; k < cuts.Count && !call.Failed; k++)
        {
            found.Add(isExact ? Present(k) with { PValue = readings[k].PValue, IsExact = true } : Present(k));
        }

        return (found, isExact ? whole.PValue : sharpest.PValue, isExact);
    }

    /// <summary>Keeps the strongest, and then cuts the strongest segment, until there are so many changes.</summary>
    public void BringToCount(Call call, int count)
    {
        Findings found = Conclude(call).Found;
        if (found.Count > count)
        {
            GivenCount.Trim(call, ref found, sample.Whole.Rows, count, inquiry.MinSize);
            cuts.Clear();
            foreach (Finding finding in found.Items)
            {
                cuts.Add(sample.Present.Before(finding.Location));
            }
        }

        var rule = new UpToCount(count);
        Grow(call, ref rule, count);
    }

    // Products have heavy tails where one factor rules, and the views see all that they show.
    private readonly bool IsClear(in Finding finding) =>
        finding.Kind != ChangeKind.Dependence && finding.PValue <= ModelShare * inquiry.Alpha;

    // Permutations cannot tell a clear change from a huge one. Where they all have said what they can, that stands.
    private readonly bool StaysExact(in Finding tested, in Finding sharpened) =>
        tested.IsExact && (sharpened.IsExact || tested.PValue <= Math.Min(inquiry.Alpha, Floor));

    // The model's p-value falls with the size of the change.
    private readonly Finding Sharpened(in Finding tested, in Finding model) =>
        IsClear(model) && model.PValue / ModelShare < tested.PValue
            ? tested with { PValue = model.PValue / ModelShare, IsExact = false }
            : tested;

    private readonly Finding Tested(in Reading reading) =>
        new(sample.InSample(reading.Place), reading.Strength, reading.PValue, reading.Finder.Kind)
        {
            IsExact = reading.IsExact,
        };

    private readonly Finding Present(int k)
    {
        Finding tested = Tested(readings[k]);
        Finding model = modelled.Count == 0 ? default : modelled.Items[modelled.Nearest(sample.Present[(int)cuts[k]])];
        bool agree = modelled.Count > 0 && model.Overlaps(tested)
            && IsNearest(k, sample.Present.Before(model.Location));
        if (isFixed[cuts[k]] && !(agree && tested.PValue <= inquiry.Alpha))
        {
            return model with { PValue = model.PValue / ModelShare };
        }

        // A shift that the model does not see is too faint to be told from drift.
        return !agree ? tested with { IsGradual = tested.Kind == ChangeKind.Level } : Sharpened(tested, model) with
        {
            Place = isFixed[cuts[k]] && model.Place.Width <= tested.Place.Width ? model.Place : tested.Place,
            Evidence = Math.Max(tested.Evidence, model.Evidence),
            IsGradual = model.IsGradual,
        };
    }

    private readonly bool IsNearest(int k, int row) =>
        (k == 0 || row - cuts[k - 1] > cuts[k] - row) && (k + 1 == cuts.Count || cuts[k + 1] - row >= row - cuts[k]);

    private void Grow<TRule>(Call call, ref TRule rule, int mostChanges) where TRule : struct, IStoppingRule
    {
        using ScratchScope scope = call.Scope();
        var partition = new GrowingPartition<ViewSearch>(call.Scratch, search, Rows);
        partition.Grow(call, ref rule, mostChanges, cuts.Span, isFixed.Span);
        cuts.Set(partition.Locations(call.Scratch).Span);
        Settle(call);
    }

    private readonly void Settle(Call call)
    {
        bool hasMoved = true;
        for (int sweep = 0; hasMoved; sweep++)
        {
            hasMoved = false;
            for (int k = 0; k < cuts.Count && call.Continues((double)k / cuts.Count); k++)
            {
                int cut = (int)cuts[k];
                var around = new Run(Run.Between(cuts.Span, k, Rows).First, Run.Between(cuts.Span, k + 1, Rows).End);
                var anywhere = new Located(cut, around.First + 1, around.End - 1);
                Reading best = search.Read(call, around) ?? new Reading(anywhere, 0, default, PValue: 1, IsExact: true);
                bool mayMove = sweep < GrowingPartition<ViewSearch>.MostSweeps;
                readings[k] = mayMove || isFixed[cut] ? best : best with { Place = best.Place.MovedTo(cut) };
                cuts[k] = isFixed[cut] ? cut : readings[k].Place.Location;
                hasMoved |= cuts[k] != cut;
            }
        }
    }

    private readonly int? WeakestFailure()
    {
        int? weakest = null;
        double most = inquiry.Alpha;
        for (int k = 0; k < cuts.Count; k++)
        {
            if (Present(k).PValue > most)
            {
                weakest = k;
                most = Present(k).PValue;
            }
        }

        return weakest;
    }
}
