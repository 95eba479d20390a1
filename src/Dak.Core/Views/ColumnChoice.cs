using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Views;

/// <summary>
/// The columns that are looked at one by one: all of them, or of very many those that step most in each of some windows
/// of the rows. Each is scored by itself, so the choice among the choices of several blocks is that of the whole.
/// </summary>
internal static class ColumnChoice
{
    /// <summary>Up to here all the columns are kept.</summary>
    public const int AllUpTo = 2048;

    // The windows share this number, but for some that go to the columns with the largest jumps.
    private const int OfMany = 256, OfJumps = 32;

    // Windows halve three times, and overlap by half. In one that is shorter no column could stand out from thousands.
    private const int MostParts = 8, LeastRows = 24;

    /// <summary>In order, in scratch memory.</summary>
    /// <param name="total">The columns of the data of which this is a part.</param>
    public static Block<long> Of(Call call, in MatrixView x, long total)
    {
        int rows = (int)x.Rows, windows = 1, finest = 1;
        Block<long> chosen = call.Scratch.Take<long>(total <= AllUpTo ? x.Columns : OfMany);
        if (total <= AllUpTo)
        {
            for (int column = 0; column < chosen.Length; column++)
            {
                chosen[column] = column;
            }

            return chosen;
        }

        while (finest < MostParts && rows / (2 * finest) >= LeastRows)
        {
            finest *= 2;
            windows += 2 * finest - 1;
        }

        int count = 0;
        for (int parts = 1; parts <= finest; parts *= 2)
        {
            for (int start = 0; start < 2 * parts - 1; start++)
            {
                using ScratchScope scope = call.Scope();
                int first = start * rows / (2 * parts), end = (start + 2) * rows / (2 * parts);
                MatrixView window = x.SliceRows(first, end - first);
                foreach (long column in Strongest(call, window, (OfMany - OfJumps) / windows).Items)
                {
                    count = Include(chosen.Span, count, column);
                }
            }
        }

        foreach (long column in LargestJumps(call, x).Items)
        {
            count = Include(chosen.Span, count, column);
        }

        return chosen.Prefix(count);
    }

    // Among columns that drift, ranks cannot tell a huge step from any other. A jump lasts two rows, and is measured
    // against the column's mean difference.
    private static Leaders<long> LargestJumps(Call call, in MatrixView x)
    {
        var leaders = new Leaders<long>(call.Scratch, OfJumps);
        Span<double> values = call.Scratch.Take<double>(x.Rows).Span;
        for (long column = 0; column < x.Columns && (column % 256 != 0 || call.Continues(0)); column++)
        {
            x.CopyColumn(column, values);
            ReadOnlySpan<double> y = Sides.DropMissing(values);
            double largest = 0, total = 0;
            for (int t = 2; t + 1 < y.Length; t++)
            {
                double rise = Math.Min(y[t], y[t + 1]) - Math.Max(y[t - 1], y[t - 2]);
                double fall = Math.Min(y[t - 1], y[t - 2]) - Math.Max(y[t], y[t + 1]);
                largest = Math.Max(largest, Math.Max(rise, fall));
                total += Math.Abs(y[t] - y[t - 1]);
            }

            leaders.Offer(column, largest / total is > 0 and double share ? (float)share : 0);
        }

        return leaders;
    }

    private static Leaders<long> Strongest(Call call, in MatrixView x, int count)
    {
        var leaders = new Leaders<long>(call.Scratch, count);
        var sums = new RankSums(call.Scratch, (int)x.Rows, x.Columns);
        Block<float> strengths = call.Scratch.Take<float>(sums.Capacity);
        for (long first = 0; first < x.Columns && call.Continues((double)first / x.Columns); first += sums.Capacity)
        {
            sums.Start(x, first);
            strengths.Span.Clear();
            for (int split = 1; split < x.Rows; split++)
            {
                sums.Advance();
                sums.RaiseToSquaredZ(strengths);
            }

            for (int column = 0, width = sums.Tile.Width; column < width; column++)
            {
                leaders.Offer(first + column, strengths[column]);
            }
        }

        return leaders;
    }

    // Keeps the first so many in order and distinct. Returns their new number.
    private static int Include(Span<long> chosen, int count, long column)
    {
        int place = count;
        while (place > 0 && chosen[place - 1] > column)
        {
            place--;
        }

        if (place > 0 && chosen[place - 1] == column)
        {
            return count;
        }

        chosen[place..count].CopyTo(chosen[(place + 1)..]);
        chosen[place] = column;
        return count + 1;
    }
}
