using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;

namespace Dak.Core.Seasons;

/// <summary>Complex demodulation, in which a season that grows, shrinks, shifts or ends is a step.</summary>
internal static class Demodulation
{
    /// <summary>
    /// For each row but the first, its residual times the cosine and the sine of each period. In scratch memory.
    /// </summary>
    /// <param name="column">Without its seasons.</param>
    public static Matrix Of(Call call, in Panel column, ReadOnlySpan<double> periods)
    {
        var products = new Matrix(call.Scratch, column.Length - 1, 2 * periods.Length);
        using ScratchScope scope = call.Scope();
        var work = new Matrix(call.Scratch, 2, column.Length);
        var longest = new Season(Vectors.Largest(periods), Harmonics: 0);
        Span<double> residuals =
            call.Failed ? default : longest.Residuals(column.Columns[0], column.Times.Span, work, areBounded: true);
        for (int t = 1; t < residuals.Length; t++)
        {
            for (int k = 0; k < periods.Length; k++)
            {
                Complex wave = Fourier.Turn(column.Times[t] / periods[k]);
                products[t - 1][2 * k] = residuals[t] * wave.Real;
                products[t - 1][2 * k + 1] = residuals[t] * wave.Imaginary;
            }
        }

        return products;
    }
}
