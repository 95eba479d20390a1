using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>
/// Whether the newest rows are worth a review. Each score of a recent step gives two signals: one of all the columns
/// together, and one of the strongest. A signal is judged against its own past, so that reviews are about equally rare
/// in any noise. It decides no alarm. A copy can take a row without disturbing the original.
/// </summary>
internal struct Surprise
{
    /// <summary>No signal counts for more, in its own standard deviations.</summary>
    public const double Most = 7;

    private const int Sums = RecentScores.Sums, Signals = 2 * (Sums + 1);

    // A signal calls above a bar, which rises with the log of the columns, as a review then costs more. The slowest
    // sums cross theirs less often, so it is lower.
    private const double LowestBar = 1.9, BarOfColumns = 0.3, HighestBar = 3.1, OfSlowest = 0.8;

    // To call again it must rise by a margin, and by more after an event. That wears off row by row.
    private const double Margin = 0.5, MarginOfEvent = 1.5, Wear = 0.1;

    // The rows that a signal's record remembers, and those before the innovations have a scale.
    private const double Memory = 200, Unscaled = 6;

    public Predictions Predictions;
    public RecentScores Scores;
    public Records Past;

    /// <summary>The rows that it has taken.</summary>
    public long Rows;

    /// <summary>The last innovations' mean size, the log of how far that rose, and the strongest of them.</summary>
    public double Busyness, Jump, Strongest;

    private readonly Block<double> innovations;
    private readonly double bar;

    public Surprise(Allocator memory, long columns)
    {
        int padded = (int)((columns + 7) / 8 * 8);
        Predictions = new Predictions(memory, padded);
        Scores = new RecentScores(memory, padded);
        innovations = memory.Take<double>(padded);

        bar = Math.Min(LowestBar + BarOfColumns * PortableMath.Log(columns), HighestBar);
    }

    /// <summary>The largest signal of the last row.</summary>
    public double Size { get; private set; }

    /// <summary>The last row was well over the bar.</summary>
    public readonly bool IsGreat => Size > bar + 1;

    /// <summary>The last row will call for a review at the next.</summary>
    public readonly bool HasJumped => Math.Max(Past[Sums].SizeOf(Strongest), Past[Signals - 1].SizeOf(Jump)) > bar;

    /// <summary>After a change that has been reported, or a new season.</summary>
    public void Restart()
    {
        Predictions.Restart();
        Scores.Restart();
        foreach (ref Record record in Past)
        {
            record.Raised = MarginOfEvent;
        }
    }

    /// <summary>Takes the newest row. True if it calls for a review.</summary>
    /// <param name="cycle">The rows after which the seasons come round, or 0.</param>
    public bool Take(in History history, int cycle)
    {
        Span<double> signals = stackalloc double[Signals];
        FillWithoutSeason(history, cycle);
        Predictions.Take(innovations);
        Scores.Take(innovations, strongest: signals);
        for (int sum = 0; sum < Sums; sum++)
        {
            signals[Sums + 1 + sum] =
                sum < Sums - 1 ? Math.Sqrt(Sides.MeanSquare(Scores[sum])) : Math.Abs(Sides.Mean(Scores[sum]));
        }

        // It takes two rows to tell a step from a wild row, so the innovations themselves speak a row late.
        double strongest = signals[Sums];
        signals[Sums] = Strongest;
        Strongest = strongest < 2 ? strongest : 2 + PortableMath.Log(strongest - 1);
        signals[^1] = Jump;
        double busyness = Vectors.Sum(innovations.Span) / history[0].Length;
        Jump = PortableMath.Log((busyness + 0.25) / (Busyness + 0.25));
        Busyness = busyness;
        return Judge(signals);
    }

    private bool Judge(ReadOnlySpan<double> signals)
    {
        // The first rows are forgotten sooner than a plain mean would forget them.
        double learning = 1 / Math.Clamp((++Rows - Unscaled) / 2, 1, Memory);
        bool calls = false;
        Size = 0;
        for (int k = 0; k < Signals; k++)
        {
            double size = Past[k].Take(signals[k], learning);
            double own = k % (Sums + 1) == RecentScores.Slowest ? OfSlowest * bar : bar;
            calls |= size > own + Past[k].Raised;
            Past[k].Raised = size > own + Past[k].Raised ? size - own + Margin : Math.Max(0, Past[k].Raised - Wear);
            Size = Math.Max(Size, size);
        }

        return calls;
    }

    // The median of three cycles ignores one that went wrong.
    private readonly void FillWithoutSeason(in History history, int cycle)
    {
        int newest = history.Count - 1;
        innovations.Span[history[newest].Length..].Fill(double.NaN);
        history[newest].CopyTo(innovations.Span);
        for (int column = 0; column < history[newest].Length && cycle > 0 && cycle <= newest; column++)
        {
            double last = history[newest - cycle][column];
            innovations[column] -= 3 * cycle > newest
                ? last
                : Order.Median(last, history[newest - 2 * cycle][column], history[newest - 3 * cycle][column]);
        }
    }

    /// <summary>What a signal has been: its mean, and its mean absolute deviation.</summary>
    public struct Record
    {
        public double Mean, Deviation;

        /// <summary>How far above the bar it must be to call again.</summary>
        public double Raised;

        /// <summary>How many standard deviations it is above its mean.</summary>
        public readonly double SizeOf(double signal) => Math.Min((signal - Mean) / (1.25 * Deviation + 1e-9), Most);

        /// <summary>Returns its size.</summary>
        public double Take(double signal, double learning)
        {
            double excess = signal - Mean, size = SizeOf(signal);
            double bound = learning > 0.2 || Deviation == 0 ? double.MaxValue : 4 * Deviation;
            excess = Math.Clamp(excess, -bound, bound);
            Mean += excess * learning;
            Deviation += ((learning == 1 ? 0 : Math.Abs(excess)) - Deviation) * learning;
            return size;
        }
    }

    [InlineArray(Signals)]
    public struct Records
    {
        private Record first;
    }
}
