using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Seasons;
using Dak.Core.Views;

namespace Dak.Core.Detection;

/// <summary>What the series of a table have shown so far. In scratch memory.</summary>
/// <param name="columns">How many the table has.</param>
internal struct Tally(Call setup, in Inquiry inquiry, long columns, int kept)
{
    public Findings Found = new(setup.Scratch, inquiry.Rows);
    public Buffer<double> Periods = new(setup.Scratch, Limits.Periods);

    /// <summary>For each row, the columns in which it is an outlier less those in which it is not.</summary>
    public Block<int> Votes = setup.Scratch.Take<int>(inquiry.Rows);

    /// <summary>-log p of no change, in the series that showed none.</summary>
    public double Evidence;

    /// <summary>Every series is white noise between steps.</summary>
    public bool AreIndependent = true;

    /// <summary>Some column repeats its readings.</summary>
    public bool IsHeld;

    /// <summary>For each column that was kept, whether it seemed more than white noise between steps.</summary>
    public Block<bool> IsSuspect = setup.Scratch.Take<bool>(kept);

    /// <summary>They are null unless there are several columns.</summary>
    public SeriesChanges? PooledLevels, PooledSpread;

    /// <summary>The first series, which stands for the table.</summary>
    public SeriesChanges? First;

    /// <summary>The first series does.</summary>
    public bool Drifts;

    /// <summary>The steps that were left out as the edges of gaps.</summary>
    public (int Count, int First) GapEdges;

    private readonly Block<long> known = inquiry.Known;
    private readonly Block<Finding> tests = setup.Scratch.Take<Finding>(inquiry.Known.Length);
    private double weights;

    /// <summary>The known locations, with p-values by Bonferroni's rule over the series. In scratch memory.</summary>
    public readonly Findings Tested(Call call)
    {
        var tested = new Findings(call.Scratch, (int)known.Length);
        for (int k = 0; k < known.Length && !call.Failed; k++)
        {
            int location = (int)known[k];
            double evidence = weights > 0 ? tests[k].Evidence - PortableMath.Log(weights) : 0;
            tested.Add(tests[k].Reweighed(evidence) with
            {
                Place = new(location, location, location),
                Duration = Math.Max(1, tests[k].Duration),
            });
        }

        return tested;
    }

    /// <summary>Seasons that were fitted. A harmonic of an earlier one is not listed.</summary>
    public void Note(ReadOnlySpan<double> periods, double duration)
    {
        foreach (double period in periods)
        {
            AreIndependent = false;
            Periods.Add(Periods.IsFull || SeasonSearch.IsAmong(period, Periods.Span, duration) ? [] : [period]);
        }
    }

    public void NoteHeld(bool isHeld)
    {
        IsHeld |= isHeld;
        AreIndependent &= !isHeld;
    }

    /// <param name="isColumn">It is of one column among several.</param>
    public void Add(Call call, in SeriesChanges changes, bool isColumn = false)
    {
        if (call.Failed)
        {
            return;
        }

        if (!changes.Subject.IsOfDifferences && First == null)
        {
            First = changes;
            Drifts = !changes.Noise.IsSteady || changes.Trend != null;
        }

        foreach (ref Finding finding in isColumn ? changes.Found.Items : [])
        {
            bool isOfFew = finding.Kind == ChangeKind.Level && columns >= ColumnsAtSplit.LeastMany;
            ChangeKind kind = isOfFew ? ChangeKind.FewColumns : finding.Kind;
            bool carries = !changes.Subject.IsOfDifferences && !finding.IsGradual;
            finding = finding with { Columns = carries ? 1 : 0, Kind = kind };
        }

        AreIndependent &= changes.Subject.IsOfDifferences || changes.IsWhite;
        Take(call, changes);
        foreach (ref Finding finding in changes.Found.Count > 0 ? Found.Items : [])
        {
            bool areMany = finding.Columns > Math.Min(Carriers.Most, columns / 5);
            if (finding.Kind == ChangeKind.FewColumns && areMany)
            {
                finding = finding with { Kind = ChangeKind.Level };
            }
        }
    }

    /// <summary>Drops the steps in pair sums that the edges of gaps explain.</summary>
    public void DropGapEdges(in Sample? sample)
    {
        for (int k = Found.Count - 1; k >= 0 && sample is Sample summed; k--)
        {
            if (Detection.GapEdges.Explain(summed.Whole, summed.Present, Found.Items[k].Location))
            {
                GapEdges = (GapEdges.Count + 1, Found.Items[k].Location);
                Found.RemoveAt(k);
            }
        }
    }

    private void Take(Call call, in SeriesChanges changes)
    {
        Found.Merge(call, changes.Found);
        Evidence = Math.Max(Evidence, changes.Evidence);
        for (int k = 0; k < changes.Tests.Length && !call.Failed; k++)
        {
            Finding test = changes.Tests[k] with { Evidence = changes.Tests[k].Evidence - changes.Terms.Multiplicity };
            tests[k] = weights == 0 || test.Evidence > tests[k].Evidence ? test : tests[k];
        }

        weights += PortableMath.Exp(-changes.Terms.Multiplicity);
    }
}
