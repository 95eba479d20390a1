using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.Adaptive;

/// <summary>
/// The law of the sum of q(i) q(j) A(i,j) over i != j, for a contrast q of length 1, with the skewness that permuting
/// the rows would give it. Drawing permutations at every row would cost too much.
/// </summary>
internal readonly struct PairLaw
{
    // The oldest rows give the skewness, which costs their cube.
    private const int SampledRows = 40;

    private const double LeastSkewness = 0.05;

    // Few rows have few triangles, yet where the columns share a factor their upper tail is nearly as long. So
    // triangles have at least this weight, where many rows give them the root of 8.
    private const double LeastOfTriangles = 2.2;

    // The means of A(i,j)^3 and of A(i,j) A(j,k) A(k,i), over V^(3/2).
    private readonly double cubes, triangles;

    public PairLaw(Call call, in CentredPairs pairs)
    {
        using ScratchScope scope = call.Scope();
        int n = Math.Min(SampledRows, pairs.Rows);
        var sample = new Matrix(call.Scratch, n, n);
        for (int i = 0; i < n; i++)
        {
            pairs[i][..n].CopyTo(sample[i]);
        }

        double squares = 0;
        Span<double> squared = stackalloc double[n];
        for (int i = 0; i < n; i++)
        {
            Vectors.Multiply(sample[i], sample[i], squared);
            squares += Vectors.Sum(squared) / (n * (n - 1));
            cubes += Vectors.Dot(squared, sample[i]) / (n * (n - 1));
            triangles += sample.Form(sample[i], sample[i]) / (n * (n - 1) * (n - 2));
        }

        double unit = squares > 0 ? 1 / (squares * Math.Sqrt(squares)) : 0;
        cubes = Math.Max(0, cubes * unit);
        triangles = Math.Max(0, triangles * unit);
    }

    /// <summary>The standard normal value with the tail of a step's z.</summary>
    public double ScoreOfStep(double z, int reach, int rows)
    {
        // The squares of q on the two sides, and then the sums of its powers.
        int before = rows - reach;
        double late = (double)before / (reach * rows), early = (double)reach / (before * rows);
        double third = reach * late * Math.Sqrt(late) - before * early * Math.Sqrt(early);
        double fourth = reach * late * late + before * early * early;
        double sixth = reach * late * late * late + before * early * early * early;
        double variance = 2 * (1 - fourth), unit = variance * Math.Sqrt(variance);
        double ofTriangles = Math.Max(8 * (1 - 3 * fourth + 2 * sixth) / unit, LeastOfTriangles);
        return Score(z, cubes * 4 * (third * third - sixth) / unit + triangles * ofTriangles);
    }

    /// <summary>Likewise of a straight line's, which is symmetric and spreads over all the rows.</summary>
    public double ScoreOfTrend(double z) => Score(z, triangles * Math.Sqrt(8));

    // A ratio with so small a deviation has any skewness from the least on.
    private static double Score(double z, double skewness)
    {
        const double deviation = 0.01;
        double third = Math.Clamp(skewness, LeastSkewness, Math.Sqrt(8)) * deviation * deviation * deviation;
        return new RatioLaw(deviation * deviation, third).Score(1 + z * deviation);
    }
}
