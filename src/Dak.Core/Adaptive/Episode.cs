namespace Dak.Core.Adaptive;

/// <summary>
/// The latest event. It counts rows that were taken, and a row without any value is not, so the counts can lag the
/// stream's time.
/// </summary>
/// <param name="First">The rows at its first alarm. It is 0 if there has been none.</param>
/// <param name="Last">The rows at its latest alarm.</param>
/// <param name="Baseline">The rows before the regime that it ends.</param>
/// <param name="Split">The rows before its change.</param>
/// <param name="Location">The same, in the stream's time.</param>
/// <param name="Finder">The view that saw it at its peak.</param>
/// <param name="IsIndependent">The rows before it had little drift.</param>
internal readonly record struct Episode(
    long First, long Last, long Baseline, long Split, long Location, double Peak, Sense Finder, bool IsIndependent)
{
    // Alarms for one change are at most so many rows apart.
    private const int LongestPause = 16, ShortPause = 4;

    /// <summary>
    /// Whether an alarm belongs to it: one that soon follows, and whose change would explain its first. A change of
    /// shape shows in some rows and not in others, so it also takes any alarm that follows closely.
    /// </summary>
    public bool Takes(long taken, long split) => First > 0 && (split < First
        ? taken - Last <= LongestPause
        : taken - Last <= ShortPause && Finder is Sense.Spread or Sense.Aligned);
}
