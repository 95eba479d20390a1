using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.Adaptive;

/// <summary>
/// The views that <c>detect</c> takes of independent rows, here of what each row adds to the one before. In scratch
/// memory.
/// </summary>
internal readonly struct ShapeViews
{
    // The fewest rows before a change.
    private const int LeastBaseline = 16;

    // Each direction, and each round of the search for them, costs time at every row.
    private const int MostDirections = 5, SpareSteps = 4;

    // A step in the share of missing values is one beyond this, and three standard errors.
    private const double LeastGapStep = 0.005;

    // In dependent rows a spread scores at most this, unless the values of up to so many columns confirm it.
    private const double Unconfirmed = 2.5;
    private const int ConfirmingColumns = 128;

    /// <summary>The log of each row's spread that the columns do not share.</summary>
    public readonly ValueRows Spreads;

    private readonly ValueRows values;
    private readonly PairStep? plain, damped, aligned;
    private readonly int dampedReach;
    private readonly ColumnView shortSpreads, longSpreads;

    // Each row's mean share of the data that is lost. It is empty without gaps.
    private readonly Block<double> lost;

    public ShapeViews(Call call, in Stretch stretch, in Regime regime)
    {
        if (stretch.Rows < LeastBaseline + Reaches.Shortest)
        {
            return;
        }

        values = stretch.Values;
        long columns = stretch.Sums.Columns;
        var gram = RunGram.OfInnovations(call, stretch.Distances, stretch.Memory);
        int directions = 1 + Math.Min(MostDirections, stretch.Rows / 4);
        LeadingEigenpairs leading = columns > 1 ? new(call, gram.Products, directions, SpareSteps) : default;
        plain = regime.History.HasWhite ? PairStep.Of(call, new PlainProducts(gram)) : null;
        aligned = columns > 1 ? PairStep.Of(call, new Alignments(call, gram)) : null;

        // In drifting rows the leading directions are those of the drift, and capping them would distort time itself.
        if (columns > 1 && regime.History.Newest.HasLittleDrift())
        {
            damped = PairStep.Of(call, new DampedProducts(CappedSpectrum.ForShifts(gram, leading)));
            dampedReach = Reaches.Longest;
        }
        else if (BesideFactors.Of(call, stretch, MostDirections, SpareSteps) is BesideFactors rest)
        {
            damped = PairStep.Of(call, rest);
            dampedReach = BesideFactors.LongestReach;
        }

        Span<double> spreads = CappedSpectrum.OwnSpreads(call, gram, leading, columns).Span;
        double least = 1e-3 * Math.Abs(gram.MeanSpread) + 1e-300;
        foreach (ref double spread in spreads)
        {
            spread = PortableMath.Log(Math.Max(spread, least));
        }

        Spreads = ValueRows.Of(call, spreads);
        shortSpreads = new ColumnView(call, Spreads, Reaches.Short, turn: 0);
        longSpreads = new ColumnView(call, Spreads, Reaches.Long, turn: 0);
        lost = call.Scratch.Take<double>(stretch.Lost.Count);
        for (int row = 0; row < lost.Length; row++)
        {
            lost[row] = Vectors.Sum(stretch.Lost[row]) / (stretch.Rows - 1);
        }
    }

    /// <summary>Fills in the normal score of each sense that it has at this reach, and NaN for the others.</summary>
    public void Score(Call call, int scale, bool independent, Span<double> scores)
    {
        scores.Fill(double.NaN);
        int reach = Reaches.All[scale];
        if (Spreads.Rows - reach < Math.Max(reach, LeastBaseline))
        {
            return;
        }

        bool isShort = scale < Reaches.Long.Start.Value;
        scores[(int)Sense.Plain] = Of(plain, independent);
        if (GapsStep(reach))
        {
            return;
        }

        // The directions of drifting rows turn by themselves, given time.
        scores[(int)Sense.Damped] = Of(damped, reach <= dampedReach);
        scores[(int)Sense.Aligned] = Of(aligned, independent || isShort);
        double spread = (isShort ? shortSpreads : longSpreads).Strongest(scale, alsoInSpread: false).Score;
        bool isInDoubt = !independent && spread > Unconfirmed && !ValuesConfirm(call, reach);
        scores[(int)Sense.Spread] = isInDoubt ? Unconfirmed : spread;

        double Of(PairStep? scan, bool applies) => applies ? scan?.Score(scale, independent) ?? double.NaN : double.NaN;
    }

    /// <summary>The scan of a view of pairs, if it was taken.</summary>
    public PairStep? this[Sense sense] => sense switch
    {
        Sense.Plain => plain,
        Sense.Damped => damped,
        Sense.Aligned => aligned,
        _ => null,
    };

    // Ranks narrow as rows drift to the edge of the window, and the values' own moves do not.
    private bool ValuesConfirm(Call call, int reach)
    {
        using ScratchScope scope = call.Scope();
        int split = values.Rows - reach;
        Span<double> logs = stackalloc double[values.Rows];
        Spreads.CopyColumn(0, logs);
        Run before = new(Math.Max(0, split - 2 * LeastBaseline), split), after = new(split, values.Rows);
        double step = Sides.Mean(logs[split..]) - Sides.Mean(logs[..split]);
        return ValueMoves.Confirm(call, values.Spaced(call, ConfirmingColumns).Values, before, after, step);
    }

    // A missing value has a spread and a direction of its own, so more or fewer of them would look like a change.
    private bool GapsStep(int reach)
    {
        if (lost.Length == 0)
        {
            return false;
        }

        ReadOnlySpan<double> before = lost.Span[..^reach], after = lost.Span[^reach..];
        double variance = 0;
        for (int row = 1; row < before.Length; row++)
        {
            variance += Arithmetic.Square(before[row] - before[row - 1]) / (2 * (before.Length - 1));
        }

        return Math.Abs(Sides.Mean(after) - Sides.Mean(before)) > LeastGapStep + 3 * Math.Sqrt(variance / reach);
    }
}
