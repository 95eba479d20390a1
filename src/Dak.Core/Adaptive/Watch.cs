using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>What the adaptive monitor makes of one row.</summary>
/// <param name="Location">The rows of the stream before the likeliest change, if any was looked for.</param>
internal readonly record struct Outlook(double Evidence, long? Location, bool Alarms, bool StartsEvent = false);

/// <summary>
/// The adaptive monitor. A regime is the rows since the last change that was confirmed. It learns the regime's noise,
/// and asks at each row whether the newest rows have left it.
/// </summary>
/// <remarks>This folder's constants correct approximate laws. They hold the run length in the accuracy study.</remarks>
internal unsafe struct Watch
{
    /// <summary>The rows that it takes before it can alarm.</summary>
    public const int WarmUp = Regime.FirstBaseline + Reaches.Shortest;

    // A step costs the columns times the square of the window, and many columns show a change in few rows.
    private const int LongWindow = 96, ShortWindow = 40, MostColumnsForLong = 4096;

    // Looking at many reaches, row after row, costs this much evidence, and more over a short run length.
    private const double LookingPrice = 0.5, OverRunLength = 25;

    // The ranks of d columns have shorter tails than their laws allow for, by about this much evidence over sqrt(d).
    private const double ShortTails = 1.5;

    // A second alarm so far over the threshold ends the regime, so one that fades costs no history. One still further
    // over it is not counted among the false ones.
    private const double Confirming = 3, BeyondDoubt = 5;

    // A confirmed event stays in alarm until it has so many rows, from which its kind and columns are read.
    private const int Settled = 8;

    // All the scratch memory of a step. It does not grow with the columns.
    private const int ReserveBytes = 4 << 20;

    public readonly NoiseHistory History;
    public readonly TrackRecord Record;
    public readonly RecentRatios Ratios;

    /// <summary>When each of the window's rows came, oldest first. They fill it from the end.</summary>
    public readonly Block<long> Times;

    /// <summary>The rows that had any value, and those of them before the regime.</summary>
    public long Taken, RegimeStart;

    public AlarmRate Rate;
    public Episode Episode;

    /// <summary>Of the episode.</summary>
    public Description Description;

    private readonly Block<byte> reserve;
    private readonly double arl, threshold;

    public Watch(Call call, Allocator memory, int window, double arl, double threshold)
    {
        this.arl = arl;
        this.threshold = threshold;
        History = new NoiseHistory(memory);
        Record = new TrackRecord(memory);
        Ratios = new RecentRatios(memory);
        Times = memory.Take<long>(window);
        reserve = memory.Take<byte>(ReserveBytes);
        if (!call.Failed)
        {
            Record.Restart();
            Ratios.Restart();
        }
    }

    /// <summary>The rows in the window.</summary>
    public readonly int Held => (int)Math.Min(Taken, Times.Length);

    private readonly bool IsConfirmed => Episode.First > 0 && RegimeStart == Episode.Split;

    private readonly bool IsSettling => IsConfirmed && Taken - Episode.Split <= Settled;

    public static int WindowFor(long columns) => columns <= MostColumnsForLong ? LongWindow : ShortWindow;

    public static double Threshold(double arl) => PortableMath.Log(arl) + LookingPrice + OverRunLength / arl;

    /// <summary>Takes in the window's incoming row. It cannot fail, so a row is never half taken.</summary>
    public Outlook Advance(ref SlidingRanks window, long time)
    {
        if (!HasValue(window.Incoming))
        {
            return new Outlook(double.NaN, Location: null, Alarms: false);
        }

        window.Push(sums: null);
        Times.Span[1..].CopyTo(Times.Span);
        Times.Span[^1] = time;
        Taken++;
        if (Held < Regime.LeastBaseline)
        {
            return default;
        }

        var state = new CallState { Scratch = Arena.Over(reserve) };
        var call = new Call(&state);
        PairSums sums = window.Sum(call, Held);
        Episode before = Episode;
        Outlook outlook = Taken - RegimeStart < Regime.LeastBaseline ? default : Judge(call, window, sums);
        if (!outlook.Alarms && IsSettling)
        {
            outlook = new Outlook(Episode.Peak, Episode.Location, Alarms: true);
            Episode = Episode with { Last = Taken };
        }

        if (outlook.StartsEvent || Episode.Peak > before.Peak || (outlook.Alarms && Taken - Episode.Split == Settled))
        {
            Describe(call, window, sums);
        }

        return outlook;
    }

    private static bool HasValue(Block<double> row)
    {
        long column = 0;
        while (column < row.Length && double.IsNaN(row[column]))
        {
            column++;
        }

        return column < row.Length;
    }

    private readonly long LocationAt(int reach) => Times.Span[^reach] - 1;

    private readonly Stretch Since(Call call, in SlidingRanks window, in PairSums sums, long start) =>
        new(call, window, sums, Times.Span[^(int)Math.Min(Held, Taken - start)..]);

    private Outlook Judge(Call call, in SlidingRanks window, in PairSums sums)
    {
        using ScratchScope scope = call.Scope();
        Stretch stretch = Since(call, window, sums, RegimeStart);
        var lookout = new Lookout(call, stretch, new Regime(History, Taken, stretch.Rows), Ratios);
        Outlook outlook = default;
        if (lookout.Survey(call, Record) is Sighting sighting)
        {
            double evidence = Math.Max(0, sighting.Evidence + ShortTails / Math.Sqrt(sums.Columns) - Rate.Correction);
            Rate = Rate.After(evidence - threshold, arl);
            outlook = evidence > threshold
                ? Alarm(evidence, sighting.Sense, lookout.Locate(call, sighting))
                : new Outlook(evidence, LocationAt(sighting.Reach), Alarms: false);
        }

        if (outlook is { Alarms: true, StartsEvent: false } && outlook.Evidence > threshold + Confirming)
        {
            StartRegime();
        }
        else if (History.IsStale(Taken))
        {
            History.Add(LearntNoise.Fit(call, stretch, lookout.Distances, Taken, History.Newest.IsWhite));
        }

        return outlook;
    }

    private Outlook Alarm(double evidence, Sense finder, int reach)
    {
        long split = Taken - reach;
        bool isNew = IsConfirmed || !Episode.Takes(Taken, split);
        if (isNew)
        {
            bool isIndependent = History.Fits[History.Before(split) ?? 1].HasLittleDrift();
            Episode = new Episode(Taken, Taken, RegimeStart, split, LocationAt(reach), evidence, finder, isIndependent);
            Rate = Rate.WithEvent();
        }
        else if (evidence > Episode.Peak)
        {
            // A change cannot lie after the alarm that it raised.
            Episode = split < Episode.First ? Episode with { Split = split, Location = LocationAt(reach) } : Episode;
            Episode = Episode with { Peak = evidence, Finder = finder };
        }

        Episode = Episode with { Last = Taken };
        return new Outlook(evidence, Episode.Location, Alarms: true, isNew);
    }

    private void StartRegime()
    {
        RegimeStart = Episode.Split;
        History.Restart(RegimeStart);
        Record.Restart();
        Ratios.Restart();
        Rate = Episode.Peak > threshold + BeyondDoubt ? Rate.WithoutLast() : Rate;
    }

    // An event that lingers can outlast the rows before it, and then keeps the description that it has.
    private void Describe(Call call, in SlidingRanks window, in PairSums sums)
    {
        Stretch both = Since(call, window, sums, Episode.Baseline);
        long reach = Taken - Episode.Split;
        if (both.Rows - reach >= Regime.LeastBaseline)
        {
            Description = Description.Of(call, both, (int)reach, Episode.Finder, Episode.IsIndependent);
        }
    }
}
