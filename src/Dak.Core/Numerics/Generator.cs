namespace Dak.Core.Numerics;

/// <summary>
/// The one random generator: SplitMix64 (Steele, Lea and Flood, 2014). Each unit of work opens its own stream,
/// so draws do not depend on threads or on what ran before.
/// </summary>
internal struct Generator(long seed, long stream)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong state = Mix(Mix((ulong)seed + Increment) + (ulong)stream * Increment);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next()
    {
        state += Increment;
        return Mix(state);
    }

    /// <summary>Uniform on the open interval (0, 1).</summary>
    public double Uniform() => ((long)(Next() >> 12) + 0.5) / (1L << 52);

    public long Below(long bound) => (long)Math.BigMul(Next(), (ulong)bound, out _);

    /// <summary>Fills <paramref name="order"/> with a uniform permutation, by inside-out Fisher-Yates.</summary>
    public void Permute(Span<int> order)
    {
        Generator local = this;
        order[0] = 0;
        for (int i = order.Length & 1; i + 1 < order.Length; i += 2)
        {
            // Half a word a draw: up to 10,000 rows no index is off by more than 3 parts in a million.
            ulong word = local.Next();
            int first = (int)(((word >> 32) * (ulong)(i + 1)) >> 32);
            int second = (int)(((word & uint.MaxValue) * (ulong)(i + 2)) >> 32);
            order[i] = order[first];
            order[first] = i;
            order[i + 1] = order[second];
            order[second] = i + 1;
        }

        this = local;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
