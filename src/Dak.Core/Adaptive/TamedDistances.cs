using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>
/// D(i,j) - excess(i) - excess(j), which takes from a wild row the distance that it alone has. A row's detour,
/// (D(i-1,i) + D(i,i+1) - D(i-1,i+1)) / 2, is large if it leaps out and back, and ordinary beside a step. The newest
/// row has no successor yet, so its whole move is in doubt, and a change takes two rows to show.
/// </summary>
internal readonly struct TamedDistances
{
    // A row is wild beyond so many times the rise from the median to this quantile.
    private const double Upper = 0.85, Rises = 3;

    // Where most rows tie, only so many can count as wild. More are the stream's ordinary movement.
    private const int MostAmongTies = 3;

    private readonly Matrix distances;
    private readonly Block<double> excess;

    /// <summary>In scratch memory.</summary>
    public TamedDistances(Call call, Matrix distances)
    {
        int n = distances.Count;
        this.distances = distances;
        excess = call.Scratch.Take<double>(n);
        Moves = call.Scratch.Take<double>(n - 1);
        Span<double> moves = Moves.Span, detours = excess.Slice(1, n - 2);
        for (int i = 0; i < n - 1; i++)
        {
            moves[i] = distances[i + 1][i];
        }

        for (int i = 0; i < n - 2; i++)
        {
            detours[i] = (moves[i] + moves[i + 1] - distances[i + 2][i]) / 2;
        }

        Usual detour = Usual.Of(detours), move = Usual.Of(moves);
        foreach (ref double value in detours)
        {
            value = detour.Excess(value);
        }

        excess[0] = move.Excess(moves[0] - excess[1]);
        excess[n - 1] = move.Excess(moves[n - 2] - excess[n - 2]);
        for (int i = 0; i < n - 1; i++)
        {
            moves[i] = Math.Max(0, moves[i] - excess[i] - excess[i + 1]);
        }
    }

    /// <summary>The distance of each row from the next.</summary>
    public Block<double> Moves { get; }

    public int Rows => distances.Count;

    /// <summary>q' G q, for a contrast q of the rows.</summary>
    public double Energy(ReadOnlySpan<double> contrast)
    {
        Span<double> squares = stackalloc double[contrast.Length];
        Vectors.Multiply(contrast, contrast, squares);
        return -distances.Form(contrast, contrast) / 2 - Vectors.Dot(squares, excess.Span);
    }

    /// <summary>As pair sums, in scratch memory.</summary>
    public PairSums Summed(Call call, long columns)
    {
        const double unit = 1L << 40;
        var sums = new PairSums(call.Scratch, Rows, columns);
        for (int i = 1; i < Rows; i++)
        {
            Span<long> row = sums.Before(i);
            for (int j = 0; j < i; j++)
            {
                row[j] = (long)(unit * (distances[i][j] - excess[i] - excess[j]));
            }
        }

        return sums;
    }

    private readonly record struct Usual(double Median, double Limit)
    {
        public static Usual Of(ReadOnlySpan<double> values)
        {
            Span<double> copy = stackalloc double[values.Length];
            values.CopyTo(copy);
            double median = Order.Quantile(copy, 0.5), rise = Order.Quantile(copy, Upper) - median;
            double amongTies = Order.Largest(copy, Math.Min(copy.Length, MostAmongTies + 1));
            return new Usual(median, rise > 1e-9 * median ? median + Rises * rise : Math.Max(median, amongTies));
        }

        // It grows from nothing at the limit, until it brings the value down to the median.
        public double Excess(double value) => Math.Max(0, Math.Min(2 * (value - Limit), value - Median));
    }
}
