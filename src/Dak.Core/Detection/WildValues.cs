using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Detection;

/// <summary>
/// Lone rows whose values are wild in most columns. In a few columns ranks make them harmless, and hide them too, so
/// they are looked for in the values, only to be listed.
/// </summary>
internal static class WildValues
{
    // Times the ninth decile of the moves between neighbours: 7 standard deviations of white noise.
    private const double Moves = 3;

    // A longer series has its decile from a sample of the moves.
    private const int MostMoves = 1 << 16;

    public static void Mark(Call call, in MatrixView x, Span<bool> isWild)
    {
        if (x.Columns > SteadyColumns.FewColumns)
        {
            return;
        }

        using ScratchScope scope = call.Scope();
        Block<double> values = call.Scratch.Take<double>(isWild.Length);
        Block<double> moves = call.Scratch.Take<double>(Math.Min(isWild.Length, MostMoves));
        Block<int> rows = call.Scratch.Take<int>(isWild.Length), votes = call.Scratch.Take<int>(isWild.Length);
        for (long column = 0; column < x.Columns && call.Continues(0); column++)
        {
            int count = 0;
            for (int row = 0; row < isWild.Length; row++)
            {
                // Infinities are wild, and finite here so that their differences are numbers.
                values[count] = Math.Clamp(x.Value(row, column), -1e300, 1e300);
                rows[count] = row;
                count += double.IsNaN(values[count]) ? 0 : 1;
            }

            Vote(values.Slice(0, count), moves.Span, rows.Span, votes.Span);
        }

        for (int row = 0; row < votes.Length; row++)
        {
            isWild[row] |= votes[row] > 0;
        }
    }

    // One for each row whose value leaps out and back, and one against each other row.
    private static void Vote(ReadOnlySpan<double> values, Span<double> moves, ReadOnlySpan<int> rows, Span<int> votes)
    {
        if (values.Length < WildRows.LeastRows)
        {
            return;
        }

        int last = values.Length - 1;
        moves = moves[..Math.Min(last, moves.Length)];
        for (int k = 0; k < moves.Length; k++)
        {
            // Multiples of the golden ratio fall evenly, and keep step with no period.
            int at = moves.Length == last ? k : (int)((ulong)last * ((uint)k * 0x9E3779B9u) >> 32);
            moves[k] = Math.Abs(values[at + 1] - values[at]);
        }

        // The upper quartile is the guide where a few wild values would reach the decile.
        double bar = Moves * Math.Min(Order.Quantile(moves, 0.9), 3 * Order.Quantile(moves, 0.75));
        for (int k = 0; k <= last && bar > 0; k++)
        {
            double up = values[k] - values[k == 0 ? 2 : k - 1], down = values[k] - values[k == last ? last - 2 : k + 1];
            votes[rows[k]] += Math.Min(up, down) > bar || Math.Max(up, down) < -bar ? 1 : -1;
        }
    }
}
