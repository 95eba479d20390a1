using Dak.Core.Numerics;

namespace Dak.Core.StateSpace;

/// <summary>Student's law for the innovations, under which the jumps of a heavy-tailed walk are no changes.</summary>
internal static class StudentTails
{
    private const int Iterations = 4;

    private static ReadOnlySpan<double> Degrees => [64, 24, 8, 4, 2.5];

    /// <summary>What the best of its degrees of freedom gain in log likelihood over the normal law, or 0.</summary>
    /// <param name="squares">Each row's mean squared standardized innovation.</param>
    /// <param name="freedom">How many independent columns those means amount to.</param>
    /// <param name="leastScale">Ties would otherwise shrink the scale to nothing.</param>
    public static double Gain(ReadOnlySpan<double> squares, double freedom, double leastScale, Span<double> work)
    {
        double best = 0, last = double.NegativeInfinity, scale = 1, normal = -freedom / 2 * Vectors.Sum(squares);
        work = work[..squares.Length];
        foreach (double degrees in Degrees[(freedom > 4 ? 0 : 2)..])
        {
            for (int iteration = 0; iteration < Iterations; iteration++)
            {
                for (int t = 0; t < work.Length; t++)
                {
                    work[t] = 1 / (degrees * scale + freedom * squares[t]);
                }

                scale = Math.Max(leastScale, Vectors.Dot(work, squares) / Vectors.Sum(work));
            }

            work.Fill(1);
            Vectors.Add(work, freedom / (degrees * scale), squares);
            double constant = PortableMath.LogGamma((degrees + freedom) / 2) - PortableMath.LogGamma(degrees / 2)
                - freedom / 2 * PortableMath.Log(degrees / 2 * scale);
            double gain = work.Length * constant - (degrees + freedom) / 2 * PortableMath.SumOfLogs(work) - normal;
            if (gain < last)
            {
                break;
            }

            best = Math.Max(best, gain);
            last = gain;
        }

        return best;
    }
}
