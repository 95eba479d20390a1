using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.StateSpace;

namespace Dak.Core.Detection;

/// <summary>
/// The pooled model gives every direction the same noise, but a shared factor has more, and may drift. So a pooled
/// change must also show in the rows' projection on its own direction, under that series' own noise. The direction
/// flatters the change, so the projection can only lower its evidence.
/// </summary>
internal static class Projections
{
    // A factor seldom imitates more evidence than this, and strong real changes often lie along a factor.
    private const double BeyondFactors = 20;

    // The noise is learnt from so many segments on each side, which keeps the work linear.
    private const int Segments = 2;

    /// <summary>Reweighs the pooled changes in place.</summary>
    /// <param name="rows">The pooled vectors, one for each row of the panel.</param>
    public static void Confirm(Call call, in SeriesFitter fitter, in Panel panel, Matrix rows, in SeriesChanges pooled)
    {
        using ScratchScope scope = call.Scope();
        Span<Finding> found = pooled.Found.Items;
        Matrix directions = Directions(call, pooled);
        for (int k = 0; k < found.Length && !call.Failed; k++)
        {
            if (found[k].Evidence is <= 0 or > BeyondFactors || found[k].Kind == ChangeKind.Slope)
            {
                continue;
            }

            using ScratchScope inner = call.Scope();
            var near = new Run(
                k < Segments ? 0 : pooled.Subject.Before(found[k - Segments].Location),
                k + Segments >= found.Length ? rows.Count : pooled.Subject.Before(found[k + Segments].Location));
            Block<double> values = call.Scratch.Take<double>(near.Rows);
            for (int t = 0; t < values.Length; t++)
            {
                values[t] = Vectors.Dot(rows[near.First + t], directions[k]);
            }

            Panel projection = panel.With(call, values, near);
            SeriesFitter beside = fitter with { Earlier = pooled.Found };
            found[k] = Capped(found[k], beside.OfValues(call, projection, pooled.Terms).Levels.Found);
        }
    }

    // A shock's estimate is in proportion to its score, and a ramp's score is the sum of its steps'.
    private static Matrix Directions(Call call, in SeriesChanges pooled)
    {
        Series series = pooled.Subject.Series;
        var directions = new Matrix(call.Scratch, pooled.Found.Count, series.Columns);
        using ScratchScope scope = call.Scope();
        var smoother = new Smoother(call.Scratch, series.Rows, series.Columns);
        var filter = new KalmanFilter(call.Scratch, series.Columns);
        if (directions.Count == 0 || call.Failed)
        {
            return directions;
        }

        filter.Record(call, series, pooled.Shocks.Span, pooled.Noise, smoother.Updates, smoother.Scores);
        smoother.Score(series);
        for (int k = 0; k < directions.Count; k++)
        {
            Finding finding = pooled.Found.Items[k];
            int end = pooled.Subject.Before(finding.Location + finding.Duration);
            for (int t = pooled.Subject.Before(finding.Location); t < end; t++)
            {
                Vectors.Add(directions[k], 1, smoother.Scores[t]);
            }

            Vectors.Normalize(directions[k]);
        }

        return directions;
    }

    private static Finding Capped(in Finding pooled, in Findings projected)
    {
        Finding best = pooled with { Evidence = 0, IsGradual = true };
        foreach (Finding own in projected.Items)
        {
            best = own.Overlaps(pooled) && own.Evidence > best.Evidence ? own : best;
        }

        return pooled.Reweighed(Math.Min(pooled.Evidence, best.Evidence)) with
        {
            IsGradual = pooled.IsGradual || best.IsGradual,
        };
    }
}
