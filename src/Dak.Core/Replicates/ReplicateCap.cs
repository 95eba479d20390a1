using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Replicates;

/// <summary>
/// A mean of more replicates varies less, so a number of them that changes over time would pass for a change of
/// spread. The cap is the largest under which it does not. It depends on the counts alone, never on the values.
/// </summary>
internal static class ReplicateCap
{
    // A contrast under this many standard errors of a row's own spread cannot be seen in the data.
    private const double Visible = 1.5;

    // Counts in a random order are exchangeable, as the rows are. The level is wide, as a cap costs only power.
    private const int Draws = 99, MostReaching = 9;

    // In standard deviations.
    private const double Plain = 20;

    public static int Of(Call call, in MatrixView x, in Times times)
    {
        using ScratchScope scope = call.Scope();
        Block<long> tally = Tally(call, x, times);
        Block<double> variances = call.Scratch.Take<double>(times.Count);
        int cap = 1;
        for (int time = 0; time < times.Count; time++)
        {
            cap = Math.Max(cap, times[time].Rows);
        }

        for (; cap > 1 && call.Continues(0); cap -= 1 + cap / 16)
        {
            if (!DependsOnTime(call, Variances(tally.Span, times, cap, variances.Span), x.Columns))
            {
                break;
            }
        }

        return cap;
    }

    // In the place of a time's row number c, how many columns have c observed values at that time.
    private static Block<long> Tally(Call call, in MatrixView x, in Times times)
    {
        Block<long> tally = call.Scratch.Take<long>(x.Rows);
        for (int time = 0; time < times.Count && call.Continues((double)time / times.Count); time++)
        {
            Run replicates = times[time];
            for (long column = 0; column < x.Columns; column++)
            {
                int observed = 0;
                for (int row = replicates.First; row < replicates.End; row++)
                {
                    observed += x.OrderKey(row, column) == MatrixView.MissingKey ? 0 : 1;
                }

                if (observed > 0)
                {
                    tally[replicates.First + observed - 1]++;
                }
            }
        }

        return tally;
    }

    // Of each pooled row that has values, beside a single row's: the mean over columns of 1 / min(c, cap).
    private static Span<double> Variances(ReadOnlySpan<long> tally, in Times times, int cap, Span<double> variances)
    {
        for (int time = 0; time < times.Count; time++)
        {
            double total = 0, columns = 0;
            for (int observed = 1; observed <= times[time].Rows; observed++)
            {
                double count = tally[times[time].First + observed - 1];
                total += count / Math.Min(observed, cap);
                columns += count;
            }

            variances[time] = total / columns;
        }

        return Sides.DropMissing(variances);
    }

    private static bool DependsOnTime(Call call, ReadOnlySpan<double> variances, long columns)
    {
        using ScratchScope scope = call.Scope();
        Block<int> order = call.Scratch.Take<int>(variances.Length);
        Block<double> shuffled = call.Scratch.Take<double>(variances.Length);
        double seen = LargestContrast(variances);
        if (call.Failed || seen == 0 || seen <= Visible * Sides.Mean(variances) * Math.Sqrt(2.0 / columns))
        {
            return false;
        }

        // Among very many times the draws are slow, and a contrast this far out needs none.
        double mean = Sides.Mean(variances);
        double spread = Vectors.Dot(variances, variances) / variances.Length - mean * mean;
        if (variances.Length > Limits.Rows && seen > Plain * Math.Sqrt(Math.Max(0, spread)))
        {
            return true;
        }

        int reaching = 0;
        for (int draw = 0; draw < Draws && reaching <= MostReaching && call.Continues(0); draw++)
        {
            Seeds.Order(seed: 0, draw).Permute(order.Span);
            for (int place = 0; place < order.Length; place++)
            {
                shuffled[place] = variances[order[place]];
            }

            // The same contrast can round otherwise in another order.
            reaching += LargestContrast(shuffled.Span) >= seen * (1 - 1e-9) ? 1 : 0;
        }

        return reaching <= MostReaching;
    }

    // Of a window against the rest, scaled so that values of variance 1 would give it variance 1.
    private static double LargestContrast(ReadOnlySpan<double> values)
    {
        double mean = Sides.Mean(values), largest = 0;
        for (int width = 2; width <= values.Length / 2; width += width / 2)
        {
            double excess = 0, scale = Math.Sqrt(width * (1 - (double)width / values.Length));
            for (int last = 0; last < values.Length; last++)
            {
                excess += values[last] - (last < width ? mean : values[last - width]);
                largest = last + 1 < width ? largest : Math.Max(largest, Math.Abs(excess) / scale);
            }
        }

        return largest;
    }
}
