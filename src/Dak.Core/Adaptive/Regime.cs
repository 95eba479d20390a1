namespace Dak.Core.Adaptive;

/// <summary>What is known of the rows since the last change.</summary>
/// <param name="Taken">The rows that the monitor has taken.</param>
/// <param name="Rows">Those of the regime that are in the window.</param>
internal readonly record struct Regime(NoiseHistory History, long Taken, int Rows)
{
    /// <summary>The fewest rows before a change: in a stream's first regime, and in later ones.</summary>
    public const int FirstBaseline = 12, LeastBaseline = 5;

    // The previous regime counts as up to so many rows of experience.
    private const int Inherited = 16;

    public ref readonly LearntNoise Previous => ref History.Previous;

    /// <summary>The fit that judges a change so many rows ago. Null if too few rows come before it.</summary>
    public LearntNoise? NoiseBefore(int reach)
    {
        int least = Math.Max(reach, Previous.Taken > 0 ? LeastBaseline : FirstBaseline);
        return Rows - reach >= least && History.Before(Taken - reach) is int place ? History.Fits[place] : null;
    }

    /// <summary>The rows on which a fit may be said to rest.</summary>
    public long Experience(in LearntNoise noise) => noise.Rows + Math.Min(Previous.Rows, Inherited);
}
