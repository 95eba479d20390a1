using Dak.Core.Numerics;

namespace Dak.Core.Inference;

/// <summary>A value that so many rows have.</summary>
internal readonly record struct TiedScore(double Score, int Count);

/// <summary>
/// The law of the sum of the scores of some rows that are drawn without replacement. Skovgaard's (1987) double
/// saddlepoint holds far into its tails, with ties too, where the normal law can be out by orders of magnitude.
/// </summary>
internal readonly ref struct PermutedSum
{
    // Nearer the middle than so many deviations, the normal law serves.
    private const double Central = 1.5;
    private const int MostSteps = 100;

    private readonly ReadOnlySpan<TiedScore> scores;
    private readonly double rows, drawn, mean, deviation, spacing = double.MaxValue;

    /// <param name="scores">Distinct, and in order.</param>
    public PermutedSum(ReadOnlySpan<TiedScore> scores, int drawn)
    {
        this.scores = scores;
        this.drawn = drawn;
        double total = 0, squares = 0;
        for (int k = 0; k < scores.Length; k++)
        {
            rows += scores[k].Count;
            total += scores[k].Count * scores[k].Score;
            spacing = k == 0 ? spacing : Math.Min(spacing, scores[k].Score - scores[k - 1].Score);
        }

        mean = total / rows;
        foreach ((double score, int count) in scores)
        {
            squares += count * Arithmetic.Square(score - mean);
        }

        deviation = Math.Sqrt(squares * drawn * (rows - drawn) / (rows * (rows - 1)));
    }

    /// <summary>Twice the chance of a sum so far out on its side, with a correction for continuity.</summary>
    public double PValue(double sum)
    {
        double excess = sum - drawn * mean, z = (Math.Abs(excess) - spacing / 2) / deviation;
        return !(z > 0) ? 1 : PortableMath.NormalTwoSided(z < Central ? z : Corrected(z, Math.Sign(excess)));
    }

    // Barndorff-Nielsen's r* = w + log(u / w) / w, at the minimum of K(s, t) - s drawn - t z.
    private double Corrected(double z, int side)
    {
        double s = 0, t = 0;
        Cumulants at = CumulantsAt(s, t, z, side);
        for (int step = 0; step < MostSteps; step++)
        {
            double ds = (at.St * at.T - at.Tt * at.S) / at.Determinant;
            double dt = (at.St * at.S - at.Ss * at.T) / at.Determinant;
            if (!(-(ds * at.S + dt * at.T) > 1e-8))
            {
                break;
            }

            Cumulants next = CumulantsAt(s + ds, t + dt, z, side);
            for (int halving = 0; halving < MostSteps && next.Value > at.Value; halving++)
            {
                ds /= 2;
                dt /= 2;
                next = CumulantsAt(s + ds, t + dt, z, side);
            }

            s += ds;
            t += dt;
            at = next;
        }

        double h = spacing / deviation, w = Math.Sqrt(-2 * at.Value);
        double growth = PortableMath.Exp(Math.Min(h * t / 2, 300));
        double u = (growth - 1 / growth) / h * Math.Sqrt(at.Determinant * rows / (drawn * (rows - drawn)));
        return u > 0 ? w + PortableMath.Log(u / w) / w : w;
    }

    // K is the cumulant generating function of the count and the sum, if each row were drawn by a coin of its own.
    private Cumulants CumulantsAt(double s, double t, double z, int side)
    {
        double share = drawn / rows, value = -s * drawn - t * z, ks = -drawn, kt = -z, ss = 0, st = 0, tt = 0;
        foreach ((double score, int count) in scores)
        {
            double a = side * (score - mean) / deviation, exponent = s + t * a;
            double lesser = PortableMath.Exp(-Math.Abs(exponent));
            (double heads, double tails) = exponent > 0 ? (share, (1 - share) * lesser) : (share * lesser, 1 - share);
            double chance = heads / (heads + tails), variance = count * chance * tails / (heads + tails);
            value += count * (Math.Max(exponent, 0) + PortableMath.Log(heads + tails));
            ks += count * chance;
            kt += count * chance * a;
            ss += variance;
            st += variance * a;
            tt += variance * a * a;
        }

        return new Cumulants(value, ks, kt, ss, st, tt);
    }

    /// <summary>The function to minimize, and its first and second derivatives.</summary>
    private readonly record struct Cumulants(double Value, double S, double T, double Ss, double St, double Tt)
    {
        public double Determinant => Ss * Tt - St * St;
    }
}
