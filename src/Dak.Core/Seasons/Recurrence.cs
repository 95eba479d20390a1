using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;

namespace Dak.Core.Seasons;

/// <summary>
/// The lag at which a series repeats itself, by the difference function of de Cheveigne and Kawahara (2002). A
/// periodogram takes many cycles to place a period, and this takes two.
/// </summary>
internal static class Recurrence
{
    // Rows a period apart differ by at most this share of the mean square of those that are closer.
    private const double Alike = 0.05;

    // A period that is known stays while they differ by less than this share, as when one cycle has failed.
    private const double StillAlike = 0.7;

    /// <summary>In steps of time. Null if the series does not repeat.</summary>
    /// <param name="known">The period that it had before, or 0.</param>
    public static int? Lag(Call call, in Panel given, double known)
    {
        // Two wild values are no cycle.
        using ScratchScope scope = call.Scope();
        Panel panel = given.Copy(call);
        Winsorizing.Apply(call, panel, variances: []);
        int span = (int)Math.Min(panel.Duration, 2.0 * panel.Length);
        var values = new Matrix(call.Scratch, 3, span);
        Span<double> products = call.Scratch.Take<double>(span / 2 + 1).Span;
        if (call.Failed)
        {
            return null;
        }

        Span<double> y = values[0], squares = values[1], isSeen = values[2];
        for (int column = 0; column < panel.Width; column++)
        {
            y.Clear();
            for (int t = 0; t < panel.Length; t++)
            {
                double place = span - 1 - Math.Round(panel.Times[panel.Length - 1] - panel.Times[t]);
                if (place >= 0 && !double.IsNaN(panel.Columns[column][t]))
                {
                    y[(int)place] = panel.Columns[column][t];
                    isSeen[(int)place] = 1;
                }
            }

            Vectors.Normalize(y, Differences.Negligible);
            for (int t = 0; t < span; t++)
            {
                squares[t] += y[t] * y[t];
            }

            for (int lag = 1; lag < products.Length; lag++)
            {
                products[lag] += Vectors.Dot(y[lag..], y);
            }
        }

        // The lowest point of the first dip.
        int? best = null;
        double total = 0, least = double.MaxValue;
        for (int lag = 1; lag < products.Length; lag++)
        {
            double pairs = Vectors.Dot(isSeen[lag..], isSeen);
            double sum = Vectors.Dot(squares[lag..], isSeen) + Vectors.Dot(isSeen[lag..], squares) - 2 * products[lag];
            double difference = pairs == 0 ? total / lag : sum / pairs;
            total += difference;

            // A few pairs can agree by chance.
            bool isAlike = 4 * pairs >= span && difference < (lag == known ? StillAlike : Alike) * total / lag;
            if (!isAlike && best != null)
            {
                return best;
            }

            (best, least) = isAlike && difference < least ? (lag, difference) : (best, least);
        }

        return best < products.Length - 1 ? best : null;
    }
}
