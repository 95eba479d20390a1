using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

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
