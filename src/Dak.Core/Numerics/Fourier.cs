using Dak.Core.Platform;

namespace Dak.Core.Numerics;

/// <summary>The discrete Fourier transform of a power of two of points (Cooley and Tukey). In scratch memory.</summary>
internal readonly struct Fourier
{
    private readonly Block<Complex> roots;

    public Fourier(Call call, int length)
    {
        // Each root of unity is an earlier one times a power of the first, so few cosines are needed.
        roots = call.Scratch.Take<Complex>(length / 2);
        roots.Span.Fill(One);
        for (int known = 1; known < roots.Length; known *= 2)
        {
            Complex turn = Turn((double)known / length);
            for (int k = 0; k < known; k++)
            {
                roots[known + k] = roots[k] * turn;
            }
        }
    }

    /// <summary>Complex.One would run a static constructor, which allocates.</summary>
    public static Complex One => new(1, 0);

    /// <summary>exp(2 pi i turns).</summary>
    public static Complex Turn(double turns) => new(PortableMath.CosPi(2 * turns), PortableMath.CosPi(2 * turns - 0.5));

    /// <summary>In place.</summary>
    public void Transform(Call call, Span<Complex> x)
    {
        for (int k = 1, reversed = 0; k < x.Length; k++)
        {
            reversed ^= x.Length - (x.Length >> (BitOperations.TrailingZeroCount(k) + 1));
            if (k < reversed)
            {
                (x[k], x[reversed]) = (x[reversed], x[k]);
            }
        }

        ReadOnlySpan<Complex> turns = roots.Span;
        for (int half = 1; half < x.Length && (half < 4096 || call.Continues(0)); half *= 2)
        {
            int stride = turns.Length / half;
            for (int first = 0; first < x.Length; first += 2 * half)
            {
                for (int k = 0; k < half; k++)
                {
                    Complex even = x[first + k], odd = x[first + half + k] * turns[k * stride];
                    x[first + k] = even + odd;
                    x[first + half + k] = even - odd;
                }
            }
        }
    }
}
