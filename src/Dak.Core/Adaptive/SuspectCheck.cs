using Dak.Core.Numerics;
using Dak.Core.Views;

namespace Dak.Core.Adaptive;

/// <summary>
/// The evidence against a suspect column, as -log p. Its z assumes light tails, and its ranks assume independent rows,
/// so the weaker of the two counts. A drifting column can jump within its old range, where ranks show nothing, so a
/// clean jump may stand in for them.
/// </summary>
internal static class SuspectCheck
{
    private const double TwoSides = 0.6931471805599453;

    // With this memory or more, ranks no longer guard against heavy tails.
    private const double Dependent = 0.4;

    // A drifting column can be anywhere after a longer gap.
    private const int LongestGap = 4;

    // A jump is clean if so many values on each side lie apart by this share of their whole range.
    private const int JumpRows = 3;
    private const double CleanShare = 0.7;

    // A departure that has fallen to this share of its peak was a shock.
    private const double Faded = 0.4;

    /// <summary>From its z alone. The full evidence is no greater.</summary>
    public static double AtMost(in Suspect suspect) => OfZ(suspect.Z, suspect.Known / 2);

    public static double Evidence(in ValueRows values, in Suspect suspect, int reach)
    {
        Span<double> series = stackalloc double[values.Rows], innovations = stackalloc double[values.Rows];
        values.CopyColumn(suspect.Column, series);
        int split = values.Rows - reach;
        if (suspect.Memory >= Dependent && GapAt(series, split) + values.MissedInLast(reach) > LongestGap)
        {
            return 0;
        }

        series = Sides.DropMissing(series, ref split);
        if (split < LoneSteps.LeastKnown || series.Length - split < Reaches.Shortest)
        {
            return 0;
        }

        innovations = innovations[..(series.Length - 1)];
        Innovate(series, split, correlation: 1 - Math.Sqrt(1 - suspect.Memory), innovations);
        if (suspect.IsSpread)
        {
            Vectors.Multiply(innovations, innovations, innovations);
            Vectors.Scale(innovations, Math.Sign(suspect.Z));
            return Math.Min(AtMost(suspect), OfRanks(innovations, split - 1));
        }

        Vectors.Scale(series, Math.Sign(suspect.Z));
        double z = suspect.Z, freedom = suspect.Known / 2, persistence = Persistence(series, split);
        if (suspect.Memory >= Dependent)
        {
            z *= persistence;
            freedom = Math.Min(freedom, FreedomOfTails(innovations[..(split - 1)], suspect.Memory, reach));
        }

        double ofOrder = OfRanks(series, split) + (persistence == 1 ? OfClearance(series, split) : 0);
        return Math.Min(OfZ(z, freedom), Math.Max(ofOrder, OfJump(series, split)));
    }

    private static double OfZ(double z, double freedom) =>
        PortableMath.NormalSurprise(PortableMath.StudentScore(Math.Abs(z), freedom)) - TwoSides;

    // The missing values in a row around a split.
    private static int GapAt(ReadOnlySpan<double> series, int split)
    {
        int first = split, end = split;
        while (first > 0 && double.IsNaN(series[first - 1]))
        {
            first--;
        }

        while (end < series.Length && double.IsNaN(series[end]))
        {
            end++;
        }

        return end - first;
    }

    // About the earlier median, and in units that keep their fourth powers finite.
    private static void Innovate(ReadOnlySpan<double> series, int split, double correlation, Span<double> innovations)
    {
        series[..split].CopyTo(innovations);
        double median = Order.Median(innovations[..split]), largest = 1e-300;
        for (int row = 1; row < series.Length; row++)
        {
            double innovation = series[row] - median - correlation * (series[row - 1] - median);
            innovations[row - 1] = double.IsFinite(innovation) ? innovation : 0;
            largest = Math.Max(largest, Math.Abs(innovations[row - 1]));
        }

        Vectors.Scale(innovations, 1 / largest);
    }

    // Wilcoxon's test that the newest values are the larger. A tie counts against it.
    private static double OfRanks(ReadOnlySpan<double> series, int split)
    {
        int shortfall = 0;
        foreach (double later in series[split..])
        {
            foreach (double earlier in series[..split])
            {
                shortfall += earlier >= later ? 1 : 0;
            }
        }

        return RankSumTail.SurpriseOfShortfall(series.Length, series.Length - split, shortfall) - TwoSides;
    }

    // Ranks say no more once every new value is above all the earlier ones. Even in Cauchy tails, each is then so many
    // times as far from the median as the largest was with a chance of one over that.
    private static double OfClearance(ReadOnlySpan<double> series, int split)
    {
        Span<double> copy = stackalloc double[series.Length];
        series.CopyTo(copy);
        double median = Order.Median(copy[..split]), largest = Order.Largest(copy[..split], 1);
        double times = (Order.Largest(copy[split..], series.Length - split) - median) / (largest - median);
        return times is > 1 and < double.MaxValue ? (series.Length - split) * PortableMath.Log(times) : 0;
    }

    // 1 for a step that holds or grows, and less for a shock that fades.
    private static double Persistence(ReadOnlySpan<double> series, int split)
    {
        double start = Sides.Mean(series[(split - JumpRows)..split]);
        double peak = series[split + Order.FirstMaximum(series[split..])];
        double kept = (Sides.Mean(series[^((series.Length - split + 2) / 3)..]) - start) / (peak - start);
        return kept > Faded ? Math.Min(1, (kept - Faded) / (CleanShare - Faded)) : 0;
    }

    // Those of the t with the kurtosis that z inherits from the innovations. Up to 1 of it may be chance.
    private static double FreedomOfTails(ReadOnlySpan<double> innovations, double memory, int reach)
    {
        double squares = 0, fourths = 0;
        foreach (double innovation in innovations)
        {
            squares += innovation * innovation;
            fourths += Arithmetic.Square(innovation * innovation);
        }

        double later = Arithmetic.Square(1 - memory), excess = innovations.Length * fourths / (squares * squares) - 4;
        double inherited = (1 + (reach - 1) * later * later) / Arithmetic.Square(1 + (reach - 1) * later);
        return excess > 0 ? 4 + 6 / (excess * inherited) : double.MaxValue;
    }

    // The largest quarter of the earlier moves is taken to have an exponential tail, whose mean is not known.
    private static double OfJump(ReadOnlySpan<double> series, int split)
    {
        if (series.Length - split < JumpRows)
        {
            return 0;
        }

        double gap = double.MaxValue, range = 0;
        foreach (double after in series.Slice(split, JumpRows))
        {
            foreach (double before in series.Slice(split - JumpRows, JumpRows))
            {
                gap = Math.Min(gap, after - before);
                range = Math.Max(range, after - before);
            }
        }

        Span<double> moves = stackalloc double[split - 1];
        for (int row = 1; row < split; row++)
        {
            double move = Math.Abs(series[row] - series[row - 1]);
            moves[row - 1] = double.IsNaN(move) ? 0 : move;
        }

        int largest = moves.Length / 4;
        double quartile = Order.Largest(moves, largest + 1);
        double beyond = Vectors.Sum(moves[^largest..]) - largest * quartile;
        double excess = (gap - quartile) / beyond;
        return gap >= CleanShare * range && quartile > 0 && excess is > 0 and < double.MaxValue
            ? largest * PortableMath.Log(1 + excess) + 2 * TwoSides
            : 0;
    }
}
