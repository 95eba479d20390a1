using Dak.Core.Numerics;
using Dak.Core.Platform;
using Lane = System.Numerics.Vector<double>;

namespace Dak.Core.Adaptive;

/// <summary>
/// Each column's level and slope under three plain noises, from a walk to nearly white noise. These are the Kalman
/// filter's steady states, which are Holt's smoothing. A column's innovation is that of the slowest filter that
/// predicts it well. A copy can take a row without disturbing the original.
/// </summary>
internal struct Predictions
{
    private const int Filters = 3, Level = 0, Slope = 1, MeanError = 2, Parts = 3;

    // The mean error remembers so many rows. Once it has a few, an error counts as at most so many mean ones.
    private const double Memory = 64, Few = 8, Bound = 4;

    // A slower filter shows a step for longer, so it is chosen unless it errs so many times as much.
    private const double Slower = 1.4;

    // Of a normal law: the mean absolute deviation over the standard one.
    private const double MeanDeviation = 0.8;

    /// <summary>A vector over the columns for each part of each filter. A level is NaN until a value comes.</summary>
    public Matrix States;

    /// <summary>The rows from which the levels, and the mean errors, have been learnt.</summary>
    public long LevelRows, ErrorRows;

    private Matrix spare;

    /// <param name="columns">A whole number of the widest vectors.</param>
    public Predictions(Allocator memory, int columns)
    {
        States = new Matrix(memory, Filters * Parts, columns);
        spare = new Matrix(memory, Filters * Parts, columns);
        States.Values.Span.Fill(double.NaN);
    }

    private static ReadOnlySpan<double> Gains => [1, 1.0 / 4, 1.0 / 48];

    /// <summary>After a change the levels start afresh, and the errors soon follow.</summary>
    public void Restart()
    {
        LevelRows = 0;
        ErrorRows = Math.Min(ErrorRows, 2 * (long)Few);
    }

    /// <summary>Turns a row into its standardized innovations, in place. That of a missing value is 0.</summary>
    public unsafe void Take(Block<double> row)
    {
        LevelRows++;
        ErrorRows++;
        long width = row.Length;
        double learning = 1 / Math.Min(ErrorRows, Memory), bound = ErrorRows > Few ? Bound : 1e8;
        for (long column = 0; column < width; column += Lane.Count)
        {
            Lane y = Vector.Load(row.Data + column), best = default, least = new(double.PositiveInfinity);
            Vector<long> isSeen = Vector.LessThan(Vector.Abs(y), new Lane(1e290));
            double* from = States.Values.Data + column, to = spare.Values.Data + column;
            for (int filter = 0; filter < Filters; filter++, from += Parts * width, to += Parts * width)
            {
                Lane level = Vector.Load(from + Level * width), slope = Vector.Load(from + Slope * width);
                Lane usual = Vector.Load(from + MeanError * width);
                Vector<long> isStarted = Vector.Equals(level, level), counts = isSeen & isStarted;
                slope = Vector.ConditionalSelect(isStarted, slope, Lane.Zero);
                usual = Vector.ConditionalSelect(isStarted, usual, Lane.Zero);
                Lane error = Vector.ConditionalSelect(counts, y - level - slope, Lane.Zero);
                Vector<long> isWithin =
                    Vector.LessThanOrEqual(Vector.Abs(error), usual * bound) | Vector.Equals(usual, Lane.Zero);
                Lane bounded = Vector.ConditionalSelect(isWithin, error, Vector.CopySign(usual * bound, error));

                double gain = Gains[filter], early = Math.Max(gain, 1.0 / LevelRows);
                level += slope + (early == 1 ? error : bounded * early);
                Vector.ConditionalSelect(isSeen & ~isStarted, y, level).Store(to + Level * width);
                (slope + bounded * (gain * gain / 8)).Store(to + Slope * width);
                Vector.ConditionalSelect(counts, usual + (Vector.Abs(bounded) - usual) * learning, usual)
                    .Store(to + MeanError * width);

                Vector<long> isBest = Vector.LessThanOrEqual(usual, least * Slower);
                best = Vector.ConditionalSelect(isBest, error, best);
                least = Vector.ConditionalSelect(isBest, usual, least);
            }

            (best * MeanDeviation / (least + Vector.Abs(best) * 1e-3 + new Lane(1e-300))).Store(row.Data + column);
        }

        (States, spare) = (spare, States);
    }
}
