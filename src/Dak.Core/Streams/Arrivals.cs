namespace Dak.Core.Streams;

/// <summary>How far a stream's own times have come, which tells the rows that it has already given.</summary>
internal struct Arrivals()
{
    private const int Remembered = 64;

    /// <summary>In seconds if it is of the calendar. It is NaN until a row has a time.</summary>
    public double Last = double.NaN;

    /// <summary>The seconds in one unit of the times as they were last given, or 0.</summary>
    public double Unit;

    public long Skipped;

    /// <summary>How many rows had the last time, and the fingerprints of the latest of them.</summary>
    public long AtLast;

    public Fingerprints Prints;

    /// <summary>A row with these values has come at the last time.</summary>
    public readonly bool Has(long fingerprint) => Prints[..(int)Math.Min(AtLast, Remembered)].Contains(fingerprint);

    public void Add(double stamp, double unit, long fingerprint)
    {
        AtLast = stamp == Last ? AtLast : 0;
        Prints = AtLast > 0 ? Prints : default;
        Prints[(int)(AtLast++ % Remembered)] = fingerprint;
        Last = stamp;
        Unit = unit;
    }

    [InlineArray(Remembered)]
    public struct Fingerprints
    {
        private long first;
    }
}
