using Dak.Core.NullLaws;
using Dak.Core.Platform;
using Dak.Core.StateSpace;

namespace Dak.Core.Detection;

/// <summary>The answer to an <see cref="Inquiry"/>.</summary>
/// <param name="Serial">How the rows were taken.</param>
/// <param name="PValue">Of no change at all.</param>
/// <param name="IsExact">Every p-value is a share of permutations.</param>
internal readonly record struct Outcome(Serial Serial, Findings Found, double PValue, bool IsExact, Tally Tally)
{
    public Block<double> Periods { get; init; } = Tally.Periods.Block;

    public bool Drifts { get; init; } = Tally.Drifts;

    /// <summary>For dependent rows, the locations that independent ones would give.</summary>
    public Block<long> Alternative { get; init; }
}

/// <summary>
/// The model searches every table. If it finds the rows independent, the exact test has the last word.
/// </summary>
internal static class Detector
{
    /// <summary>In scratch memory.</summary>
    public static Outcome Find(Call call, in Inquiry inquiry, in Table table, Draws draws)
    {
        // Changes are first sought against any noise. Only known ones are tested against the noise that was named.
        bool areKnown = inquiry.Known.Length > 0;
        Outcome modelled = Search(call, areKnown ? inquiry : inquiry with { Serial = Serial.Auto }, table);
        Outcome independent = areKnown ? modelled : AsIndependent(call, inquiry, table, modelled, draws);
        if (call.Failed || inquiry.Serial == Serial.Independent)
        {
            return independent;
        }

        Outcome dependent = Finish(call, inquiry, modelled) with
        {
            Serial = Serial.Dependent,
            Alternative = independent.Found.Locations(call),
        };
        bool areIndependent = inquiry.Serial == Serial.Auto && !call.Failed && (areKnown
            ? modelled.Serial == Serial.Independent
            : Independence.Holds(call, inquiry, table, dependent, independent.Found));
        return areIndependent ? independent : dependent;
    }

    /// <summary>Null if the model finds the rows independent. In scratch memory.</summary>
    public static Outcome? FindIfDependent(Call call, in Inquiry inquiry, in Table table) =>
        Search(call, inquiry, table) is { Serial: Serial.Dependent } outcome ? Finish(call, inquiry, outcome) : null;

    /// <summary>Without the exact test, whatever the rows are like. In scratch memory.</summary>
    public static Outcome FindByModel(Call call, in Inquiry inquiry, in Table table) =>
        Finish(call, inquiry, Search(call, inquiry, table));

    private static Outcome Search(Call call, in Inquiry inquiry, in Table table)
    {
        Tally tally = call.Failed ? default : new TableSearch(call, inquiry, table).Tally;
        Serial serial = inquiry.Serial != Serial.Auto ? inquiry.Serial
            : tally.AreIndependent ? Serial.Independent
            : Serial.Dependent;
        bool areKnown = inquiry.Known.Length > 0;
        Findings found = call.Failed ? default : areKnown ? tally.Tested(call) : tally.Found;
        double pValue = areKnown
            ? Math.Min(1, found.Count * found.LeastPValue)
            : Math.Min(Finding.PValueOf(tally.Evidence), found.LeastPValue);
        return new Outcome(serial, found, pValue, IsExact: false, tally);
    }

    // The steps that white noise gives in the first series join those that stand out of any noise.
    private static Outcome AsIndependent(Call call, in Inquiry inquiry, in Table table, Outcome outcome, Draws draws)
    {
        var found = new Findings(call.Scratch, inquiry.Rows);
        if (!call.Failed && outcome.Tally.First is { IsWhite: false } first)
        {
            var fitter =
                new SeriesFitter(inquiry with { Serial = Serial.Independent }, Earlier: default, Periods: default);
            found.Merge(call, fitter.Fit(call, first.Subject, first.Terms, Shape.Step).Found);
        }

        found.Merge(call, outcome.Found);
        outcome = outcome with
        {
            Serial = Serial.Independent,
            Found = found,
            PValue = Math.Min(outcome.PValue, found.LeastPValue),
            Drifts = false,
        };

        // The exact test takes the rows as they are, with any season in them.
        return Finish(call, inquiry, !call.Failed && !inquiry.Seasons.HasGiven && table.Sample is Sample sample
            ? Test(call, inquiry, sample, outcome with { Periods = default }, draws)
            : outcome);
    }

    private static Outcome Test(Call call, in Inquiry inquiry, in Sample sample, in Outcome outcome, Draws draws)
    {
        Findings modelled = outcome.Found;
        GivenCount.Space(ref modelled, inquiry.Rows, inquiry.MinSize);
        var search = new ExactSearch(call, sample, inquiry, modelled, draws);
        if (inquiry.Count is int count && !call.Failed)
        {
            search.BringToCount(call, count);
        }

        (Findings found, double pValue, bool isExact) = call.Failed ? default : search.Conclude(call);
        return outcome with { Found = found, PValue = pValue, IsExact = isExact };
    }

    // Known changes are all reported, a count is met, and otherwise alpha decides.
    private static Outcome Finish(Call call, in Inquiry inquiry, in Outcome outcome)
    {
        if (call.Failed || inquiry.Known.Length > 0)
        {
            return outcome;
        }

        Findings found = outcome.Found;
        found.KeepSignificant(inquiry.Count == null ? inquiry.Alpha : 1);
        GivenCount.Space(ref found, inquiry.Rows, inquiry.MinSize);
        bool isExact = outcome.IsExact;
        if (inquiry.Count is int count)
        {
            GivenCount.Trim(call, ref found, inquiry.Rows, count, inquiry.MinSize);
            isExact &= found.Count == count;
            GivenCount.Complete(call, ref found, outcome.Tally, inquiry.Rows, count, inquiry.MinSize);
        }

        return outcome with { Found = found, IsExact = isExact };
    }
}
