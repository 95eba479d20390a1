using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Views;

/// <summary>One number for each row of a run, with wild values drawn in, and with mean 0.</summary>
internal readonly struct RowScores
{
    // Median absolute deviations from the median: three standard deviations of a normal law.
    private const double Reach = 4.45;

    private const double MostExplained = 0.999;

    private readonly Block<double> values;

    /// <summary>In scratch memory.</summary>
    public RowScores(Call call, ReadOnlySpan<double> raw)
    {
        values = call.Scratch.Copy(raw);
        if (call.Failed)
        {
            return;
        }

        double median = Order.Median(values.Span), rounding = 1e-9 * Math.Abs(median);
        for (int row = 0; row < raw.Length; row++)
        {
            values[row] = Math.Abs(raw[row] - median);
        }

        // Where most scores are equal, the others have nothing to be wild against.
        double deviation = Order.Median(values.Span);
        double reach = deviation > rounding ? Reach * deviation : double.MaxValue;
        for (int row = 0; row < raw.Length; row++)
        {
            values[row] = Math.Abs(raw[row] - median) > rounding ? Math.Clamp(raw[row] - median, -reach, reach) : 0;
        }

        double mean = Vectors.Sum(values.Span) / raw.Length;
        foreach (ref double value in values.Span)
        {
            value -= mean;
        }
    }

    public ReadOnlySpan<double> Values => values.Span;

    /// <summary>
    /// The normal log likelihood ratio of a step at each split, -n / 2 log(1 - R^2). In scratch memory.
    /// </summary>
    public Block<double> Evidence(Call call)
    {
        int n = Values.Length;
        Block<double> evidence = call.Scratch.Take<double>(n);
        double squares = Vectors.Dot(Values, Values), before = 0;
        for (int t = 1; t < evidence.Length && squares > 0; t++)
        {
            before += values[t - 1];
            double explained = before * before * n / ((double)t * (n - t)) / squares;
            evidence[t] = -n / 2.0 * PortableMath.Log(1 - Math.Min(explained, MostExplained));
        }

        return evidence;
    }

    /// <summary>The mean after a split less the mean before it.</summary>
    public double Step(int split) => Sides.Mean(Values[split..]) - Sides.Mean(Values[..split]);
}
