namespace Dak.Core.Numerics;

/// <summary>
/// Which stream of the generator each use of a caller's seed draws from. Results depend on these numbers, so they
/// stay as they are whatever becomes of the limits.
/// </summary>
internal static class Seeds
{
    private const long ShortRun = 10_000;
    private const long LongRunStreams = 1L << 62;

    /// <summary>The draws of random order number <paramref name="draw"/>.</summary>
    public static Generator Order(long seed, long draw) => new(seed, draw);

    /// <summary>The seed of the orders of a run of rows. No two runs share a stream.</summary>
    public static long OfRun(long seed, int first, int rows)
    {
        long stream = rows <= ShortRun ? first * ShortRun + rows : LongRunStreams + ((long)first << 31) + rows;
        return (long)new Generator(seed, stream).Next();
    }

    /// <summary>The seed of the orders of a monitor's window.</summary>
    public static long OfWindow(long seed, long time) => (long)new Generator(seed, time).Next();

    /// <summary>The draws of a resampled reference.</summary>
    public static Generator Replay(long seed) => new(seed, 0);

    /// <summary>The draws of a search for eigenvectors. It needs no seed, only a start without a pattern.</summary>
    public static Generator StartingVector() => new(0, long.MinValue);

    /// <summary>
    /// The draws of a simulated row. Negative streams keep the data apart from the orders drawn under the same seed,
    /// and each example has its own, so that two can be stacked.
    /// </summary>
    public static Generator SimulatedRow(long seed, int example, long row) =>
        new(seed, -1 - row - ((long)example << 32));
}
