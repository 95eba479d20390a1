using Dak.Core.Numerics;
using Dak.Core.Preparation;

namespace Dak.Core.Detection;

/// <summary>
/// Student's law is only roughly that of heavy-tailed noise, so some of what it gains is taken off the evidence of each
/// change.
/// </summary>
/// <param name="Wariness">The share that is taken off every change.</param>
/// <param name="IsSkewed">The noise is, which that law is not.</param>
internal readonly record struct TailDoubt(double Gain, double Wariness, bool IsSkewed)
{
    // Heavy tails gain more with every row, and the doubt that they cast does not.
    private const double WaryRows = 200;

    // A peak of skewed noise lasts up to about so many rows. A longer segment is doubted less, in proportion.
    private const double PeakRows = 8;

    /// <param name="tails">What they gain in the fit.</param>
    public static TailDoubt Of(in Subject subject, double tails, double wariness) => new(
        (tails + subject.Tails) * Math.Min(1, WaryRows / subject.Series.Rows), wariness,
        Stabilizing.AreSkewed(subject.Raw.Span));

    /// <summary>
    /// Where wild values are common, a few in a row are no segment, however far out they are. In place.
    /// </summary>
    /// <param name="share">Of the table's values that are wild.</param>
    /// <param name="columns">How many the table has.</param>
    public static void CapBesideWildValues(in SeriesChanges changes, double share, double columns)
    {
        Span<Finding> found = changes.Found.Items;
        for (int k = 0; k < found.Length && share > 0; k++)
        {
            double byChance = -ShorterSide(changes, k) * PortableMath.Log(share)
                - PortableMath.Log(columns * changes.Subject.Series.Rows);
            found[k] = found[k].Reweighed(Math.Min(found[k].Evidence, byChance));
        }
    }

    /// <summary>In place.</summary>
    public void Lower(in SeriesChanges changes)
    {
        Span<Finding> found = changes.Found.Items;
        for (int k = 0; k < found.Length; k++)
        {
            double ofPeak = IsSkewed ? Math.Min(1, PeakRows / ShorterSide(changes, k)) : 0;
            found[k] = found[k].Reweighed(found[k].Evidence - Gain * Math.Max(Wariness, ofPeak));
        }
    }

    // The rows from a change to the nearer of its neighbours.
    private static int ShorterSide(in SeriesChanges changes, int index)
    {
        ReadOnlySpan<Finding> found = changes.Found.Items;
        Subject subject = changes.Subject;
        int first = index == 0 ? 0 : subject.Before(found[index - 1].Location);
        int end = index + 1 == found.Length ? subject.Series.Rows : subject.Before(found[index + 1].Location);
        int at = subject.Before(found[index].Location);
        return Math.Min(at - first, end - at);
    }
}
