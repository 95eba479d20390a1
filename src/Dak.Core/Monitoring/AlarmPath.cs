using Dak.Core.Platform;

namespace Dak.Core.Monitoring;

/// <summary>The statistic of each full window of a stream, and the false alarms that a threshold would give.</summary>
internal readonly struct AlarmPath(Block<double> path, long window)
{
    // Windows that tie in exact arithmetic differ by far less than this share.
    private const double Rounding = 1e-9;

    private const int Halvings = 60;

    /// <summary>The highest threshold that a positive statistic surely passes.</summary>
    public static double JustBelow(double statistic) => statistic * (1 - Rounding);

    /// <summary>
    /// The threshold with one alarm in every arl rows. An alarm takes a statistic above it, so k alarms call for peak
    /// k + 1, counting from the highest. That also makes the mean run length on new rows the path's length over k.
    /// </summary>
    public double ThresholdFor(double arl)
    {
        // A path much shorter than arl says nothing about a height that is passed so rarely, and gives its highest.
        long rows = path.Length + window - 1;
        double alarms = 2 * rows < arl ? 0 : path.Length / arl;
        long whole = (long)alarms;
        double upper = Height(whole + 1);
        double lower = Height(whole + 2);
        double height = upper + (alarms - whole) * (lower - upper);
        return height + Rounding * Math.Abs(height);
    }

    /// <summary>Each alarm restarts with an empty window.</summary>
    public long CountAlarms(double threshold)
    {
        long count = 0;
        for (long k = 0; k < path.Length; k++)
        {
            if (path[k] > threshold)
            {
                count++;
                k += window - 1;
            }
        }

        return count;
    }

    public long RunLength(double threshold) => path.Length / Math.Max(1, CountAlarms(threshold));

    // The greatest height that the path reaches so many times, or its lowest if it is too short for that.
    private double Height(long times)
    {
        double passed = double.MaxValue, missed = double.MinValue;
        foreach (double statistic in path.Span)
        {
            passed = Math.Min(passed, statistic);
            missed = Math.Max(missed, statistic);
        }

        for (int k = 0; k < Halvings; k++)
        {
            double middle = (passed + missed) / 2;
            if (CountAlarms(middle) >= times)
            {
                passed = middle;
            }
            else
            {
                missed = middle;
            }
        }

        return missed;
    }
}
