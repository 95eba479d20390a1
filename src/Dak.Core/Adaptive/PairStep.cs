using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Views;

namespace Dak.Core.Adaptive;

/// <summary>The paper's z of a recent step, in any similarity, and its normal score. In scratch memory.</summary>
internal readonly struct PairStep
{
    // A steady trend competes with a step. The step's squared score is at most so many times its lead, plus a price.
    private const double PerLead = 1.4, TrendPrice = 2;

    private const int LeastNearby = 4;

    private readonly CentredPairs pairs;
    private readonly PairLaw law;

    // By scale: the sum of A over the newest rows' pairs, if each had the earlier rows' mean A at its lag.
    private readonly Block<double> fromLikeness;

    // The squared score that a trend explains.
    private readonly double ofTrend;

    private PairStep(Call call, CentredPairs pairs)
    {
        this.pairs = pairs;
        law = new PairLaw(call, pairs);
        fromLikeness = call.Scratch.Take<double>(Reaches.Count);
        SumLikeness();
        ofTrend = Arithmetic.Square(Math.Max(0, law.ScoreOfTrend(TrendZ())));
    }

    public static PairStep Of<TSimilarity>(Call call, TSimilarity similarity) where TSimilarity : struct, ISimilarity
    {
        var matrix = new Matrix(call.Scratch, similarity.Rows, similarity.Rows);
        for (int row = 1; row < similarity.Rows; row++)
        {
            similarity.Fill(row, matrix[row][..row]);
        }

        return new PairStep(call, new CentredPairs(matrix));
    }

    public double Z(int reach)
    {
        int n = pairs.Rows, split = n - reach;
        double weight = pairs.Variance > 0 ? NullCovariance.At(n, split, split) / pairs.Variance : 0;
        return Within(split, n) * Math.Sqrt(weight);
    }

    /// <summary>Less what alike neighbours or far-flung rows would give it with no change.</summary>
    /// <param name="independent">Otherwise the rows can turn away by degrees, so the step must also be abrupt.</param>
    public double Score(int scale, bool independent)
    {
        int reach = Reaches.All[scale];
        double bias = Bias(scale), z = (Z(reach) - bias) / (1 + bias) / Math.Sqrt(Math.Sqrt(Stretching(reach)));
        return law.ScoreOfStep(independent ? z : Math.Min(z, NearbyZ(reach)), reach, pairs.Rows);
    }

    /// <summary>The most that a step's score counts for, beside a trend.</summary>
    public double BesideTrend(double score) => Math.Sqrt(Math.Max(0, PerLead * (score * score - ofTrend) + TrendPrice));

    // The sum of A over the pairs of a run of rows.
    private double Within(int first, int end)
    {
        double sum = 0;
        for (int row = first + 1; row < end; row++)
        {
            sum += Vectors.Sum(pairs[row][first..row]);
        }

        return sum;
    }

    // The paper's z again, against only the rows just before.
    private double NearbyZ(int reach)
    {
        int nearby = Math.Max(reach, LeastNearby), end = pairs.Rows, split = end - reach, first = split - nearby;
        double before = Within(first, split), after = Within(split, end), across = Within(first, end) - before - after;
        double w = 2 * (before / (nearby * (nearby - 1)) + after / (reach * (reach - 1)) - across / (nearby * reach));
        return pairs.Variance > 0 ? w / Math.Sqrt(pairs.Variance * NullCovariance.At(end - first, nearby, nearby)) : 0;
    }

    private double TrendZ()
    {
        Span<double> line = stackalloc double[pairs.Rows];
        for (int row = 0; row < line.Length; row++)
        {
            line[row] = row - (line.Length - 1) / 2.0;
        }

        Vectors.Normalize(line);
        double form = 0;
        for (int row = 1; row < line.Length; row++)
        {
            form += 2 * line[row] * Vectors.Dot(pairs[row][..row], line);
        }

        return pairs.Variance > 0 ? form / Math.Sqrt(2 * pairs.Variance) : 0;
    }

    // How much more the newest rows' pairs vary than most, judged by their products with the earlier rows. Only half
    // of it is taken off, on the scale of logs, since the law's skewness has allowed for some.
    private double Stretching(int reach)
    {
        int before = pairs.Rows - reach;
        double sum = 0, squares = 0;
        for (int row = before; row < pairs.Rows && pairs.Variance > 0; row++)
        {
            double weight = Vectors.Dot(pairs[row][..before], pairs[row]) / before / pairs.Variance;
            sum += weight;
            squares += weight * weight;
        }

        return Math.Max(1, (sum * sum - squares) / (reach * (reach - 1)));
    }

    private void SumLikeness()
    {
        // The longest lag comes first, as it does in a row.
        Span<double> byLag = stackalloc double[Reaches.Longest];
        byLag.Clear();
        double total = 0;
        for (int scale = Reaches.Count - 1, row = 1; scale >= 0; scale--)
        {
            int reach = Reaches.All[scale], before = pairs.Rows - reach;
            for (; row < before; row++)
            {
                int lags = Math.Min(row, reach);
                Vectors.Add(byLag[^lags..], 1, pairs[row][(row - lags)..]);
                total += Vectors.Sum(pairs[row][..row]);
            }

            // A step makes all the earlier rows alike, whatever their lag.
            double mean = total / Math.Max(1, before * (before - 1) / 2);
            for (int lag = 1; lag < Math.Min(reach, before); lag++)
            {
                fromLikeness[scale] += (reach - lag) * (byLag[^lag] / (before - lag) - mean);
            }
        }
    }

    // As a z, less one and a half standard errors.
    private double Bias(int scale)
    {
        int reach = Reaches.All[scale];
        double z = pairs.Variance > 0 ? fromLikeness[scale] / Math.Sqrt(pairs.Variance * reach * (reach - 1) / 2) : 0;
        return Math.Max(0, z - 1.5 * Math.Sqrt(2.0 * reach / (3 * (pairs.Rows - reach))));
    }
}
