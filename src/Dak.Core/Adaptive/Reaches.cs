namespace Dak.Core.Adaptive;

/// <summary>The scales at which the monitor looks. A reach is the number of rows since a supposed change.</summary>
internal static class Reaches
{
    public const int Count = 10, Shortest = 2, Longest = 48;

    /// <summary>Their sum.</summary>
    public const int Total = 155;

    public static ReadOnlySpan<int> All => [Shortest, 3, 4, 6, 8, 12, 16, 24, 32, Longest];

    /// <summary>Those of single series, which share a fit of their noise. Two values are too few to rank.</summary>
    public static Range Short => 1..7;

    /// <inheritdoc cref="Short"/>
    public static Range Long => 7..Count;

    /// <summary>The place of a row in rings that lie end to end, each as long as its reach.</summary>
    public static long Slot(int scale, long taken)
    {
        long slot = taken % All[scale];
        foreach (int reach in All[..scale])
        {
            slot += reach;
        }

        return slot;
    }
}
