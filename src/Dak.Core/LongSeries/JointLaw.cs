using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>
/// The null law of R, the energy of a step in many series over the sum of their variances. With C their covariance
/// matrix, R is a sum of chi-squares whose weights are the eigenvalues of C / tr C.
/// </summary>
/// <param name="Squares">The sum of the squared weights.</param>
/// <param name="Largest">The largest weight.</param>
/// <param name="Unevenness">The variance of a row's squared length, over its squared mean.</param>
internal readonly record struct JointLaw(double Squares, double Largest, double Unevenness)
{
    private const int Sampled = 1024, Lags = 4, PowerRounds = 8;

    /// <summary>-log P(z^2 is larger), for a standard normal z.</summary>
    public static double OfOne(double squaredZ) => OfExcess(squaredZ - 1, squares: 1, largest: 1);

    /// <summary>From differences of neighbouring rows, which a step leaves alone.</summary>
    public static JointLaw Of(Call call, in Features features, Aspect aspect, Run run, Block<float> room)
    {
        using ScratchScope scope = call.Scope();
        int count = features.Count(aspect), sampled = Math.Min(Sampled, run.Rows / 2);
        if (count == 1 || sampled <= Lags)
        {
            return new JointLaw(1, 1, 0);
        }

        var differences = new Matrix(call.Scratch, count, sampled);
        var products = new Matrix(call.Scratch, Lags + 2, sampled);
        for (int index = 0; index < count && call.Continues(0); index++)
        {
            SampleDifferences(features.Read(new Feature(aspect, index), run, room), differences[index]);
            AddProducts(differences[index], products);
        }

        double trace = call.Failed ? 0 : Sides.Mean(products[0]), squares = 0;
        if (trace == 0)
        {
            return new JointLaw(1, 1, 0);
        }

        for (int lag = 1; lag <= Lags; lag++)
        {
            squares += Vectors.Dot(products[lag], products[lag]) / (sampled - lag) / Lags / (trace * trace);
        }

        // Weights that are too small would flatter a step, so they are raised by about a standard error and a half.
        double largest = LargestEigenvalue(call, differences) / sampled / trace, care = 1 + 2 / Math.Sqrt(sampled);
        double unevenness = Vectors.Dot(products[0], products[0]) / sampled / (trace * trace) - 1;
        squares = Math.Max(squares, Math.Max(largest * largest, 1.0 / count));
        return new JointLaw(squares * care * care, largest * care, 2 * unevenness);
    }

    /// <summary>Of evenly spaced pairs of rows. One that lacks a value gives 0.</summary>
    public static void SampleDifferences(ReadOnlySpan<float> series, Span<double> differences)
    {
        for (int k = 0; k < differences.Length; k++)
        {
            int row = (int)((long)k * series.Length / differences.Length);
            double difference = series[row + 1] - series[row];
            differences[k] = double.IsNaN(difference) ? 0 : difference;
        }
    }

    /// <summary>-log P(R is larger). Few rows are not normal, and each of them then adds a weight of its own.</summary>
    /// <param name="rows">The inverse of the largest squared weight that the contrast gives a row.</param>
    /// <param name="share">Of the series, those that have values on both sides.</param>
    public double Surprise(double ratio, double rows, double share = 1) =>
        OfExcess(ratio - 1, Squares / share + Unevenness / (2 * rows), Largest / share + (1 + Unevenness) / rows);

    // Chernoff's bound for the chi-square that has this variance and these weights, with the saddlepoint's factor.
    private static double OfExcess(double excess, double squares, double largest)
    {
        if (!(excess > 0))
        {
            return 0;
        }

        double freedom = squares / (largest * largest), rise = excess / (freedom * largest);
        return freedom / 2 * (rise - PortableMath.Log(1 + rise))
            + PortableMath.Log(Math.Max(1, Math.Sqrt(Math.PI * freedom) * rise));
    }

    // The products of each sampled row with itself and with the next few. The last vector is working space.
    private static void AddProducts(ReadOnlySpan<double> differences, Matrix products)
    {
        for (int lag = 0; lag <= Lags; lag++)
        {
            Span<double> own = products[Lags + 1][lag..];
            Vectors.Multiply(differences, differences[lag..], own);
            Vectors.Add(products[lag][lag..], 1, own);
        }
    }

    private static double LargestEigenvalue(Call call, Matrix differences)
    {
        Span<double> vector = stackalloc double[differences.Length], image = stackalloc double[differences.Length];
        Generator random = Seeds.StartingVector();
        foreach (ref double entry in vector)
        {
            entry = random.Uniform() - 0.5;
        }

        double length = 0;
        for (int round = 0; round < PowerRounds && call.Continues(0); round++)
        {
            image.Clear();
            for (int index = 0; index < differences.Count; index++)
            {
                Vectors.Add(image, Vectors.Dot(differences[index], vector), differences[index]);
            }

            length = Vectors.Normalize(image);
            image.CopyTo(vector);
        }

        return length;
    }
}
