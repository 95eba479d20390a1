using Dak.Core.Data;
using Dak.Core.Platform;
using Dak.Core.Numerics;
using Dak.Core.Search;
using Dak.Core.Selection;
using Dak.Core.StateSpace;

namespace Dak.Core.Detection;

/// <summary>One series of a table, ready for the model.</summary>
/// <param name="Rows">The table's row for each of its own.</param>
/// <param name="Kind">What a step in it means.</param>
/// <param name="Raw">The values of a single column before they were winsorized. Otherwise it is empty.</param>
internal readonly record struct Subject(
    Series Series, Block<int> Rows, ChangeKind Kind, Block<double> Raw = default, double Tails = 0)
{
    /// <summary>It is made of differences, so a change shows a row late if it makes them smaller.</summary>
    public bool IsOfDifferences => Kind is ChangeKind.Spread or ChangeKind.Dependence;

    /// <summary>How many of its rows come before one of the table's.</summary>
    public int Before(long row) => Order.Below(Rows.Span, (int)row);

    /// <summary>The interval takes in the rows at its ends in which the series has no value.</summary>
    public Located InTable(Located place) => new(Rows[place.Location], Rows[place.Low - 1] + 1, Rows[place.High]);
}

/// <summary>What the model finds in one series, placed among the table's rows. In scratch memory.</summary>
internal struct SeriesChanges
{
    // Winsorizing towards a running median leaves up to this autocorrelation, which a long series shows.
    private const double Induced = 0.05;

    public readonly Subject Subject;
    public readonly Terms Terms;
    public Findings Found;

    /// <summary>The test of each known location, with -log p as its evidence.</summary>
    public Block<Finding> Tests;

    /// <summary>-log p of no change at all.</summary>
    public double Evidence;

    /// <summary>The criterion of its model.</summary>
    public double Cost;

    public Noise Noise = Noise.Of(white: 0);
    public Buffer<Shock> Shocks;

    public TailDoubt Doubt;

    /// <summary>For pooled levels, how many independent columns the innovations amount to.</summary>
    public double Freedom = 1;

    public SeriesChanges(Call call, in Subject subject, in Terms terms, in Penalties penalties, in Inquiry inquiry)
    {
        Subject = subject;
        Terms = terms;
        Block<long> known = inquiry.Known;
        Found = new Findings(call.Scratch, subject.Series.Rows);
        Tests = call.Scratch.Take<Finding>(known.Length);
        Shocks = new Buffer<Shock>(call.Scratch, subject.Series.Rows);
        using ScratchScope scope = call.Scope();
        var criterion = new PenalizedLikelihood(call, subject.Series, penalties);
        var scores = new ShockScores(call, criterion);
        var search = new ShockSearch(call, criterion, scores);
        var judge = new ShockJudge(call, criterion, scores);
        Model model = search.Best;
        if (call.Failed)
        {
            return;
        }

        Cost = model.Fit.Cost;
        Noise = model.Fit.Noise;
        Doubt = TailDoubt.Of(subject, model.Fit.Tails, terms.Wariness);
        bool isSteady = Noise.IsSteady && AreSteps(model.Shocks.Span);
        int proposed = model.Changes.Length;
        if (subject.Raw.Length > 0 && (isSteady || RankCheck.AreUnordered(call, subject.Raw)))
        {
            RankCheck.DropUnconfirmed(call, subject.Raw, penalties, ref model.Shocks);
        }

        Shocks.Set(model.Shocks.Span);
        double level = -PortableMath.Log(Penalties.Level) - inquiry.Leniency;
        double lead = search.CostOfNone - search.CostOfSome;
        Block<Located> places = call.Scratch.Take<Located>(model.Shocks.Count);
        judge.Locate(call, model.Shocks.Span, Noise, inquiry.Coverage, places.Span);
        for (int k = model.HasTrend ? 1 : 0; k < model.Shocks.Count && !call.Failed; k++)
        {
            Shock shock = model.Shocks[k];
            Verdict verdict = judge.Weigh(call, model.Shocks.Span, k, Noise);

            // No shock is surer than all are together. One that was helped by another series pays for its place now.
            double unpaid = penalties.IsKnown[shock.At] ? penalties.Multiplicity + PortableMath.Log(penalties.Rows) : 0;
            double evidence = Math.Min(verdict.Evidence, lead) - unpaid + level;
            Found.Add(Present(subject, shock, places[k], evidence) with { IsGradual = verdict.IsGradual });
        }

        Doubt.Lower(this);
        Evidence = proposed == 0 ? level + Math.Min(lead, 0) : 0;
        Test(call, subject, model, places.Span, known.Span, ref judge);
        if (subject.Series.Columns == 1 || subject.IsOfDifferences)
        {
            return;
        }

        criterion.Filter(call, model.Shocks.Span, Noise);
        Matrix innovations = criterion.Smoother.Scores.Part(1, subject.Series.Rows - 1);
        if (call.Failed)
        {
            return;
        }

        // The rows that a step's contrast reaches over.
        criterion.Smoother.Inform(subject.Series);
        double reach = 1;
        foreach (Information information in criterion.Smoother.Informations.Span)
        {
            reach = Math.Max(reach, information.Step / (information.Outlier + 1e-9));
        }

        Freedom = Preparation.Pooling.FreedomOfInnovations(call, innovations, widest: 4 * reach);
    }

    public readonly Shock? Trend => Shocks.Span is [{ IsTrend: true } trend, ..] ? trend : null;

    public readonly bool HasRamp
    {
        get
        {
            foreach (Shock shock in Shocks.Span)
            {
                if (shock.Shape == Shape.Ramp)
                {
                    return true;
                }
            }

            return false;
        }
    }

    public readonly bool IsWhite => AreSteps(Shocks.Span)
        && (Noise.IsWhite || (Subject.Raw.Length > 0 && Noise.IsSteady && Math.Abs(Noise.Autocorrelation) < Induced));

    /// <summary>Independent rows could have given it. Their neighbouring differences are still alike.</summary>
    public readonly bool SeemsIndependent => Subject.IsOfDifferences ? !Noise.Wanders && Trend == null : IsWhite;

    public readonly bool IsSteady => AreSteps(Shocks.Span) && Noise.IsSteady;

    // There is no trend, change of slope or ramp.
    private static bool AreSteps(ReadOnlySpan<Shock> shocks)
    {
        bool areSteps = true;
        foreach (Shock shock in shocks)
        {
            areSteps &= shock.Shape == Shape.Step;
        }

        return areSteps;
    }

    private static Finding Present(in Subject subject, in Shock shock, Located place, double evidence)
    {
        bool isSharp = place.Width == 0 && shock.Shape == Shape.Step && !subject.IsOfDifferences;
        if (subject.IsOfDifferences && shock.Shape == Shape.Step)
        {
            Matrix values = subject.Series.Values;
            int side = Math.Min(Math.Min(shock.At, values.Count - shock.At), 4);
            bool falls = Vectors.Sum(values.Part(shock.At, side).Values.Span)
                < Vectors.Sum(values.Part(shock.At - side, side).Values.Span);
            place = new Located(place.Location - (falls ? 1 : 0), Math.Max(1, place.Low - 1), place.High);
        }
        else if (subject.IsOfDifferences)
        {
            // The difference across a change has some of both spreads, so a step can show as a ramp.
            int high = Math.Min(place.High + shock.Rows - 1, subject.Series.Rows - 1);
            place = new Located(place.Location + (shock.Rows - 1) / 2, place.Low, high);
        }

        ChangeKind kind = shock.Shape switch
        {
            _ when subject.IsOfDifferences => subject.Kind,
            Shape.Slope => ChangeKind.Slope,
            Shape.Ramp => ChangeKind.Ramp,
            _ => subject.Kind,
        };
        return Finding.WithEvidence(subject.InTable(place), evidence, kind) with
        {
            Duration = subject.IsOfDifferences ? 1 : subject.Rows[shock.End - 1] - subject.Rows[shock.At] + 1,
            IsSharp = isSharp,
        };
    }

    // Other changes stay in the model, or they would pass for noise. A step takes the place of those it could be.
    private readonly void Test(
        Call call, in Subject subject, in Model model, ReadOnlySpan<Located> places, ReadOnlySpan<long> known,
        ref ShockJudge judge)
    {
        var others = new Buffer<Shock>(call.Scratch, known.IsEmpty ? 0 : model.Shocks.Count + 1);
        for (int index = 0; index < known.Length && !call.Failed; index++)
        {
            int location = (int)known[index], row = subject.Before(location);
            var place = new Located(location, location, location);
            Finding test = Finding.WithEvidence(place, evidence: 0, subject.Kind);
            others.Clear();
            for (int k = 0; k < model.Shocks.Count; k++)
            {
                Shock shock = model.Shocks[k];
                bool couldBe = !shock.IsTrend && places[k].Low - 1 <= row && row <= places[k].High + shock.Rows
                    && (shock.At == row || !known.Contains(subject.Rows[shock.At]));
                others.Add(couldBe && shock.Shape != Shape.Slope ? [] : [shock]);
                if (couldBe && shock.Shape != Shape.Step)
                {
                    test = Found.Items[Found.Nearest(subject.Rows[shock.At])] with { Place = place };
                }
            }

            if (row > 0 && row < subject.Series.Rows)
            {
                (double surprise, bool isGradual) = judge.Test(call, ref others, row, Noise);
                test = surprise < test.Evidence
                    ? test
                    : Finding.WithEvidence(place, surprise, subject.Kind) with { IsGradual = isGradual };
            }

            Tests[index] = test;
        }
    }
}
