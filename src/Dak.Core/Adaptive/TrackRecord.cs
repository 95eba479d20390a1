using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>The views that the monitor takes. The numbers are part of the saved format.</summary>
internal enum Sense : long
{
    Plain,
    Damped,
    Spread,
    Aligned,
    Column,
}

/// <summary>
/// How each view's score at each reach has behaved. No model fits a real stream, so a score that has run high or wide
/// with no change is centred and scaled by its own record. That can only lower it.
/// </summary>
internal readonly struct TrackRecord(Allocator memory)
{
    public const int Senses = (int)Sense.Column + 1;

    public const int WaitingScores = Senses * Reaches.Total, RecordCount = 2 * Senses * Reaches.Count;

    // The rows that the two records remember. Those of the regime grow with the reach, as scores then overlap.
    private const double RegimeRows = 64, StreamRows = 2000;

    // The model's law counts as so many scores, and a score is recorded as at most so many deviations.
    private const double Prior = 4, Farthest = 4;

    /// <summary>A score waits for as many rows as its reach, so that a change stays out of its own record.</summary>
    public readonly Block<double> Waiting = memory.Take<double>(WaitingScores);

    /// <summary>By view and reach: since the last change, and then of the whole stream.</summary>
    public readonly Block<Record> Records = memory.Take<Record>(RecordCount);

    /// <summary>Lowers a score, and notes it.</summary>
    /// <param name="score">NaN if the view has none at this row.</param>
    /// <param name="doubt">The deviation that is assumed until the regime has a record.</param>
    public double Temper(Sense sense, int scale, long taken, double score, double doubt)
    {
        int reach = Reaches.All[scale], channel = (int)sense * Reaches.Count + scale;
        ref Record regime = ref Records[channel];
        ref Record stream = ref Records[Senses * Reaches.Count + channel];
        ref double waiting = ref Waiting[(int)sense * Reaches.Total + Reaches.Slot(scale, taken)];
        if (!double.IsNaN(waiting))
        {
            regime = regime.With(waiting, RegimeRows * Math.Max(1, reach / 8.0));
            stream = stream.With(waiting, StreamRows);
        }

        waiting = double.NaN;
        if (!double.IsFinite(score))
        {
            return double.NaN;
        }

        (double centre, double deviation) = regime.Law(reach, doubt);
        (double usualCentre, double usualDeviation) = stream.Law(reach, doubt: 1);
        double farthest = Math.Max(centre + Farthest * deviation, usualCentre + Farthest * usualDeviation);
        waiting = Math.Clamp(score, -Farthest, farthest);
        return Math.Min((score - centre) / deviation, (score - usualCentre) / usualDeviation);
    }

    /// <summary>No view has a score at this reach.</summary>
    public void Skip(int scale, long taken)
    {
        for (Sense sense = 0; (int)sense < Senses; sense++)
        {
            Temper(sense, scale, taken, double.NaN, doubt: 1);
        }
    }

    /// <summary>Forgets the regime's record, and the scores that saw its end.</summary>
    public void Restart()
    {
        Waiting.Span.Fill(double.NaN);
        Records.Span[..(Senses * Reaches.Count)].Clear();
    }

    /// <param name="Upper">Twice the mean square of what scores had above both their mean and 0.</param>
    public readonly record struct Record(double Count, double Mean, double Upper)
    {
        public Record With(double score, double most)
        {
            double count = Math.Min(Count + 1, most), mean = Mean + (score - Mean) / count;
            double above = Math.Max(0, score - Math.Max(0, Mean));
            return new Record(count, mean, Upper + (2 * above * above - Upper) / count);
        }

        // Each is brought about one standard error nearer to the model's.
        public (double Centre, double Deviation) Law(int reach, double doubt)
        {
            double independent = Count / (reach / 2.0), weight = independent + Prior;
            double centre = Count > 0 ? Math.Max(0, Mean - 1 / Math.Sqrt(independent)) : 0;
            double variance = Upper + Arithmetic.Square(Math.Max(0, Mean) - centre);
            double deviation = Math.Sqrt((Prior * doubt * doubt + independent * variance) / weight);
            return (centre, Math.Max(1, deviation / (1 + 1 / Math.Sqrt(weight))));
        }
    }
}
