using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>The strongest single column at some reaches, priced for the columns' number. In scratch memory.</summary>
internal readonly struct ColumnView
{
    // The fewest rows from which the columns' noise is learnt.
    private const int LeastKnown = 16;

    // More columns take turns, so that every step costs the same. Their delay grows by up to so many rows.
    private const int ColumnsPerStep = 4096, MostTurns = 8;

    // Suspects of each sort that are checked, if their evidence could beat their price by the margin.
    private const int Checked = 2;
    private const double WorthChecking = 1;

    // So many columns may be far out together, and their law still be believed.
    private const int Believable = 50;

    // A spread takes this reach to show, and pays this much more than a level.
    private const int LeastReachForSpread = 6;
    private const double SpreadPrice = 1;

    private readonly ValueRows values;
    private readonly LoneSteps steps;
    private readonly int firstScale;
    private readonly long scanned;
    private readonly double price;

    /// <param name="scales">Of <see cref="Reaches.All"/>. Those with too few rows before them are left out.</param>
    /// <param name="turn">Which of the columns are scanned, if they take turns.</param>
    public ColumnView(Call call, in ValueRows values, Range scales, long turn)
    {
        this.values = values;
        price = PortableMath.Log(values.Columns);
        firstScale = scales.Start.Value;
        ReadOnlySpan<int> reaches = Reaches.All[scales];
        while (!reaches.IsEmpty && values.Rows - reaches[^1] < Math.Max(LeastKnown, 3 * reaches[^1] / 2))
        {
            reaches = reaches[..^1];
        }

        int turns = (int)Math.Min(MostTurns, (values.Columns + ColumnsPerStep - 1) / ColumnsPerStep);
        long width = (values.Columns + turns * Lanes.Widest - 1) / (turns * Lanes.Widest) * Lanes.Widest;
        long first = turn % turns * width;
        scanned = Math.Min(width, values.Columns - first);
        steps = reaches.IsEmpty ? default : new LoneSteps(call, values, first, first + scanned, reaches, Checked);
    }

    /// <summary>As a standard normal score, and the column that has it. NaN at a reach that it left out.</summary>
    public (double Score, Suspect Leader) Strongest(int scale, bool alsoInSpread)
    {
        if (scale < firstScale || scale - firstScale >= steps.Levels.Length)
        {
            return (double.NaN, default);
        }

        int reach = Reaches.All[scale];
        (double evidence, Suspect leader) = Among(steps.Levels[scale - firstScale], reach);
        if (alsoInSpread && reach >= LeastReachForSpread)
        {
            (double ofSpread, Suspect spreading) = Among(steps.Spreads[scale - firstScale], reach);
            leader = ofSpread - SpreadPrice > evidence ? spreading : leader;
            evidence = Math.Max(evidence, ofSpread - SpreadPrice);
        }

        // The chance that any of many columns has so much is 1 - exp(-d p).
        double surprise = evidence - price;
        if (surprise < 10 && values.Columns > 1)
        {
            surprise = -PortableMath.Log(1 - PortableMath.Exp(-PortableMath.Exp(-surprise)));
        }

        return (PortableMath.NormalScore(surprise), leader);
    }

    // Where many columns are far out, as in a moving picture, their law is wrong, and evidence is scaled down to match.
    private (double Evidence, Suspect Leader) Among(in Suspects suspects, int reach)
    {
        double far = Math.Max(Suspects.FarChance, (double)(suspects.FarCount - Believable) / scanned);
        double trust = PortableMath.Log(far) / PortableMath.Log(Suspects.FarChance);
        (double Evidence, Suspect Leader) best = default;
        foreach (Suspect suspect in suspects.Leading.Items)
        {
            double evidence = trust * SuspectCheck.AtMost(suspect);
            if (evidence <= Math.Max(best.Evidence, price + WorthChecking))
            {
                return evidence > best.Evidence ? (evidence, suspect) : best;
            }

            evidence = trust * SuspectCheck.Evidence(values, suspect, reach);
            best = evidence > best.Evidence ? (evidence, suspect) : best;
        }

        return best;
    }
}
