using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;

namespace Dak.Core.Diagnostics;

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
        for (int k = 0; k < runs.Count; k++)
        {
            int first = runs[k].First, rows = runs[k].Rows;
            if (rows < Limits.MinRows)
            {
                continue;
            }

            // The first and last runs stand in for the neighbour that they lack.
            Run before = runs[Math.Max(k - 1, 0)], after = runs[Math.Min(k + 1, runs.Count - 1)];
            double origin = Position(sums, first, before, after);
            double sum = 0, squares = 0, withTime = 0;
            for (int i = 0; i < rows; i++)
            {
                double progress = Position(sums, first + i, before, after) - origin;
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

    private static double Position(in PairSums sums, int row, Run before, Run after) =>
        MeanDistance(sums, row, before) - MeanDistance(sums, row, after);

    private static double MeanDistance(in PairSums sums, int row, Run run)
    {
        double total = 0, count = 0;
        for (int other = run.First; other < run.End; other++)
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
