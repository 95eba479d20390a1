using Dak.Core.Detection;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.Adaptive;

/// <summary>The columns with the most evidence of their own at a change, strongest first. In scratch memory.</summary>
internal readonly struct Culprits
{
    // The suspects of each sort that are checked.
    private const int Checked = 16;

    // For few columns to stand out, the first must be this far beyond chance.
    private const double BeyondChance = 3;

    private readonly Leaders<Suspect> checkedColumns;
    private readonly Suspects levels;
    private readonly long columns;

    // The most evidence of a shift.
    private readonly double ofLevel;

    public Culprits(Call call, in ValueRows values, in LoneSteps steps, int reach)
    {
        columns = values.Columns;
        levels = steps.Levels[0];
        var both = new Leaders<Suspect>(call.Scratch, 2 * Checked);
        foreach (Suspects sort in (ReadOnlySpan<Suspects>)[levels, steps.Spreads[0]])
        {
            foreach (Suspect suspect in sort.Leading.Items[..Math.Min(Checked, sort.Leading.Count)])
            {
                double evidence = SuspectCheck.Evidence(values, suspect, reach);
                both.Offer(suspect, evidence - (suspect.IsSpread ? ColumnView.SpreadPrice : 0));
                ofLevel = suspect.IsSpread ? ofLevel : Math.Max(ofLevel, evidence);
            }
        }

        both.KeepWithin(Carriers.LeastShare);
        checkedColumns = new Leaders<Suspect>(call.Scratch, Description.MostColumns + 1);
        for (int place = 0; place < both.Count; place++)
        {
            if (!Names(checkedColumns.Items, both.Items[place].Column))
            {
                checkedColumns.Offer(both.Items[place], both.Strengths[place]);
            }
        }
    }

    public ReadOnlySpan<Suspect> Leading =>
        checkedColumns.Items[..Math.Min(Description.MostColumns, checkedColumns.Count)];

    /// <summary>A ramp has large innovations too, so a spread must lead by far.</summary>
    public bool AreOfSpread => checkedColumns.Strengths is [double most, ..] && most > 1.5 * ofLevel;

    /// <summary>How many carry the change by themselves: at most five, and a fifth of all. Otherwise 0.</summary>
    /// <param name="foundByColumn">If another view found it, the rest must be calm even by their z alone.</param>
    public int CountIfFew(bool foundByColumn)
    {
        ReadOnlySpan<double> evidence = checkedColumns.Strengths;
        double chance = PortableMath.Log(columns);
        if (columns < ColumnsAtSplit.LeastMany || evidence.IsEmpty || evidence[0] < chance + BeyondChance)
        {
            return 0;
        }

        // By chance the k-th of d columns has about log(d / k).
        int most = (int)Math.Min(Description.MostColumns, columns / 5), count = 1;
        double calm = PortableMath.Log((double)columns / (most + 1)) + 1.5;
        double next = evidence.Length > most ? evidence[most] : 0;
        if (!foundByColumn && levels.Leading.Count > most)
        {
            next = Math.Max(next, SuspectCheck.AtMost(levels.Leading.Items[most]));
        }

        while (count < Math.Min(most, evidence.Length) && evidence[count] > chance + 1)
        {
            count++;
        }

        return next < calm ? count : 0;
    }

    private static bool Names(ReadOnlySpan<Suspect> suspects, long column)
    {
        foreach (Suspect suspect in suspects)
        {
            if (suspect.Column == column)
            {
                return true;
            }
        }

        return false;
    }
}
