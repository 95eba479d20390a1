namespace Dak.Core;

/// <summary>
/// Whether rows move, within each steady run, away from the run before and towards the run after. They do when a
/// drift has been cut into steps. Looking in that one direction finds a drift that noisy columns would hide.
/// </summary>
internal static class DriftScore
{
    /// <summary>In standard deviations over the orders of each run. There must be two runs or more.</summary>
    public static double Of(in PairSums sums, in SteadyRuns runs)
    {
        double total = 0, variance = 0;
        for (int run = 0; run < runs.Count; run++)
        {
            int first = runs.First(run), rows = runs.End(run) - first;
            if (rows < Limits.MinRows)
            {
                continue;
            }

            // The first and last runs stand in for the neighbour that they lack.
            int before = Math.Max(run - 1, 0), after = Math.Min(run + 1, runs.Count - 1);
            double origin = MeanDistance(sums, first, runs, before) - MeanDistance(sums, first, runs, after);
            double sum = 0, squares = 0, withTime = 0;
            for (int i = 0; i < rows; i++)
            {
                double progress = MeanDistance(sums, first + i, runs, before) - MeanDistance(sums, first + i, runs, after) - origin;
                sum += progress;
                squares += progress * progress;
                withTime += (i - (rows - 1) / 2.0) * progress;
            }

            double spread = (squares - sum * sum / rows) / (rows - 1);
            if (spread > 0)
            {
                // Centred times have the sum of squares n (n^2 - 1) / 12.
                total += withTime / (rows * Math.Sqrt(spread));
                variance += ((double)rows * rows - 1) / (12.0 * rows);
            }
        }

        return variance == 0 ? 0 : total / Math.Sqrt(variance);
    }

    private static double MeanDistance(in PairSums sums, int row, in SteadyRuns runs, int run)
    {
        double total = 0, count = 0;
        for (int other = runs.First(run); other < runs.End(run); other++)
        {
            if (other != row)
            {
                total += sums[row, other];
                count++;
            }
        }

        return total / count;
    }
}
