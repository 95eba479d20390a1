using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>The strongest single column at some reaches, priced for the columns' number. In scratch memory.</summary>
internal readonly struct ColumnView
{
    /// <summary>A shift widens the innovations too, so a spread pays this much more than a level.</summary>
    public const double SpreadPrice = 1;

    // The fewest rows from which the columns' noise is learnt.
    private const int LeastKnown = 16;

    // More columns take turns, so that every step costs the same. Their delay grows by up to so many rows.
    private const int ColumnsPerStep = 4096, MostTurns = 8;

    // Suspects of each sort that are checked, if their evidence could beat their price by the margin.
    private const int Checked = 2;
    private const double WorthChecking = 1;

    // So many columns may be far out together, and their law still be believed.
    private const int Believable = 50;

    // A spread takes this reach to show.
    private const int LeastReachForSpread = 6;

    private readonly ValueRows values;
    private readonly LoneSteps steps;
    private readonly Block<int> reaches;
    private readonly long scanned;
    private readonly double price;

    /// <param name="scales">Of <see cref="Reaches.All"/>. Those with too few rows before them are left out.</param>
    /// <param name="turn">Which of the columns are scanned, if they take turns.</param>
    public ColumnView(Call call, in ValueRows values, Range scales, long turn)
    {
        this.values = values;
        price = PortableMath.Log(values.Columns);
        int turns = (int)Math.Min(MostTurns, (values.Columns + ColumnsPerStep - 1) / ColumnsPerStep);
        long width = (values.Columns + turns * Lanes.Widest - 1) / (turns * Lanes.Widest) * Lanes.Widest;
        long first = turn % turns * width;
        scanned = Math.Min(width, values.Columns - first);
        reaches = Usable(call, Reaches.All[scales], values.Rows, withThoseBetween: turns > 1);
        if (reaches.Length > 0)
        {
            steps = new LoneSteps(call, values, first, first + scanned, reaches.Span, Checked);
        }
    }

    /// <summary>As a standard normal score, and the column that has it. NaN at a reach that it left out.</summary>
    public (double Score, Suspect Leader) Strongest(int scale, bool alsoInSpread)
    {
        int place = reaches.Span.IndexOf(Reaches.All[scale]);
        if (place < 0)
        {
            return (double.NaN, default);
        }

        // A scale stands for the reaches back to the scale before.
        (double Evidence, Suspect Leader) best = default;
        for (int k = place; k >= 0 && reaches[k] > Reaches.All[scale - 1]; k--)
        {
            best = Stronger(best, Among(steps.Levels[k], reaches[k]), 0);
            if (alsoInSpread && reaches[k] >= LeastReachForSpread)
            {
                best = Stronger(best, Among(steps.Spreads[k], reaches[k]), SpreadPrice);
            }
        }

        // The chance that any of many columns has so much is 1 - exp(-d p).
        double surprise = best.Evidence - price;
        if (surprise < 10 && values.Columns > 1)
        {
            surprise = -PortableMath.Log(1 - PortableMath.Exp(-PortableMath.Exp(-surprise)));
        }

        return (PortableMath.NormalScore(surprise), best.Leader);
    }

    // A column that takes turns is not there when its change is exactly one scale old, so it needs the reaches between.
    private static Block<int> Usable(Call call, ReadOnlySpan<int> scales, int rows, bool withThoseBetween)
    {
        while (!scales.IsEmpty && rows - scales[^1] < Math.Max(LeastKnown, 3 * scales[^1] / 2))
        {
            scales = scales[..^1];
        }

        if (scales.IsEmpty || !withThoseBetween)
        {
            return call.Scratch.Copy(scales);
        }

        Block<int> all = call.Scratch.Take<int>(scales[^1] - scales[0] + 1);
        for (int k = 0; k < all.Length; k++)
        {
            all[k] = scales[0] + k;
        }

        return all;
    }

    private static (double Evidence, Suspect Leader) Stronger(
        (double Evidence, Suspect Leader) best, (double Evidence, Suspect Leader) other, double price) =>
        other.Evidence - price > best.Evidence ? (other.Evidence - price, other.Leader) : best;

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
