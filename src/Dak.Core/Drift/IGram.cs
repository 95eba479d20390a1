using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Drift;

/// <summary>
/// The inner products G of a series' cosine coefficients, scaled to a mean of about 1 on the diagonal.
/// </summary>
internal interface IGram
{
    /// <summary>The number of series that it sums over.</summary>
    long Columns { get; }

    /// <summary>The power at a frequency.</summary>
    double Diagonal(int frequency);

    void Multiply(ReadOnlySpan<double> vector, Span<double> result);
}

/// <summary>Of a single series y, for which G = y y'.</summary>
internal readonly struct SeriesGram(Block<double> coefficients) : IGram
{
    public long Columns => 1;

    public double Diagonal(int frequency) => Arithmetic.Square(coefficients[frequency]);

    public void Multiply(ReadOnlySpan<double> vector, Span<double> result)
    {
        result.Clear();
        Vectors.Add(result, Vectors.Dot(coefficients.Span, vector), coefficients.Span);
    }
}
