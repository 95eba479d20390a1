using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>
/// The latest fits of the noise. A supposed change is judged by one that was made before it, so that a change which is
/// still too weak to alarm cannot teach the monitor to expect it.
/// </summary>
internal readonly struct NoiseHistory(Allocator memory)
{
    /// <summary>Enough to go back by the longest reach, and the previous regime's.</summary>
    public const int Capacity = 12;

    /// <summary>The previous regime's last fit, and then this regime's, newest first.</summary>
    public readonly Block<LearntNoise> Fits = memory.Take<LearntNoise>(Capacity);

    public ref readonly LearntNoise Previous => ref Fits[0];

    public ref readonly LearntNoise Newest => ref Fits[1];

    /// <summary>Whether a fit that may still serve found the rows independent. Four span the longest reach.</summary>
    public bool HasWhite => Fits[1].IsWhite || Fits[2].IsWhite || Fits[3].IsWhite || Fits[4].IsWhite;

    /// <summary>A fit serves until the regime has grown by a quarter.</summary>
    public bool IsStale(long taken) => taken - Newest.Taken >= Newest.Rows / 4;

    public void Add(in LearntNoise noise)
    {
        Fits.Span[1..^1].CopyTo(Fits.Span[2..]);
        Fits[1] = noise;
    }

    /// <summary>The place of this regime's newest fit that saw no more than so many rows, if there is one.</summary>
    public int? Before(long taken)
    {
        for (int place = 1; place < Capacity && Fits[place].Taken > 0; place++)
        {
            if (Fits[place].Taken <= taken)
            {
                return place;
            }
        }

        return null;
    }

    /// <summary>Starts a new regime after so many rows.</summary>
    public void Restart(long taken)
    {
        Fits[0] = Fits[Before(taken) ?? 0];
        Fits.Span[1..].Clear();
    }
}
