using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.Seasons;
using Dak.Core.StateSpace;

namespace Dak.Core.Effects;

/// <summary>
/// One column as level + season + noise, given its changes. Each change moves the level and the noise's variance. A
/// trend, and a new slope at a change, are kept where they are clear. In scratch memory.
/// </summary>
internal struct ColumnModel
{
    // A squared t. A slope that is left out biases the steps, and one that is not there widens their intervals.
    private const double ClearSlope = 6;

    // A slope is tried only where it has so many readings.
    private const int LeastForSlope = 6;

    // A segment's variance is drawn towards the pooled one by so many degrees of freedom.
    private const double PriorFreedom = 3;

    private const int MostHuberSteps = 25;

    public readonly Block<Segment> Segments;

    /// <summary>The readings without their season, and within Huber's bounds if those pay.</summary>
    public readonly Block<double> Values;

    /// <summary>The share of a normal law's variance that the bounds leave in each segment.</summary>
    public readonly Block<double> KeptVariances;

    public Interventions Fit;

    private readonly Panel column;
    private readonly Block<double> adjusted;
    private readonly bool isWhite;
    private Huber huber = Huber.None;
    private double variance;
    private int seasonal;

    /// <param name="areIndependent">The noise is white, and there is no slope but at a change of slope.</param>
    public ColumnModel(
        Call call, in Panel column, ReadOnlySpan<GivenChange> changes, Block<double> periods, bool areIndependent)
    {
        this.column = column;
        isWhite = areIndependent;
        Segments = Segment.Of(call, column, changes);
        Fit = new Interventions(call, column.Times, mostShocks: 2 * changes.Length + 1);
        adjusted = call.Scratch.Take<double>(column.Length);
        Values = call.Scratch.Take<double>(column.Length);
        KeptVariances = call.Scratch.Take<double>(Segments.Length);
        if (call.Failed)
        {
            return;
        }

        // The first fit is to winsorized values, so that the residuals show any wild ones.
        RemoveSeasons(call, periods);
        adjusted.Span.CopyTo(Values.Span);
        Winsorizing.Apply(call, column with { Columns = new Matrix(Values, 1, column.Length) }, variances: []);
        Select(call);
        RemoveSeasons(call, periods);
        Bound(call);
        Select(call);
        Bound(call);
        WeighSegments();
        Fit.Solve(call, Values.Span);
    }

    /// <summary>The share of the readings that the season's parameters leave free.</summary>
    public readonly double Unspent => 1 - Math.Min(0.5, (double)seasonal / column.Length);

    /// <summary>
    /// Of one of the fit's sizes. The season lowers the residuals' variance, and takes a like share of the information.
    /// </summary>
    public readonly double StandardError(int index) =>
        Math.Sqrt(variance * Math.Min(Fit.VarianceOf(index), 1e100)) * huber.Inflation / Unspent;

    /// <summary>
    /// Of the standard errors at the start of a segment, after Welch. Fitting the noise's dependence makes them about
    /// four times as variable.
    /// </summary>
    public readonly double Freedom(int segment)
    {
        double total = 0, spread = 0;
        foreach (Segment side in Segments.Slice(segment - 1, 2))
        {
            double part = Fit.Variances[side.Run.First] / side.Run.Rows;
            total += part;
            spread += part * part / (side.Run.Rows - 1 + PriorFreedom);
        }

        double freedom = Math.Min(total * total / spread, column.Length - 1 - Fit.Shocks.Length) * Unspent;
        return Math.Max(1, Fit.Noise.IsWhite ? freedom : Math.Max(freedom / 4, Math.Min(freedom, 4)));
    }

    // Seasons are fitted to what the changes leave, and have a mean of zero over whole cycles.
    private void RemoveSeasons(Call call, Block<double> periods)
    {
        using ScratchScope scope = call.Scope();
        column.Columns[0].CopyTo(adjusted.Span);
        double longest = Vectors.Largest<double>(periods.Span), cycles = Math.Floor(column.Duration / longest);
        Panel rest = periods.Length > 0 && cycles >= 1 && column.Length >= Limits.MinRows ? column.Copy(call) : default;
        if (rest.Width == 0 || call.Failed)
        {
            return;
        }

        Span<double> season = adjusted.Span;
        Vectors.Add(season, -1, Fit.Pieces.Span);
        season.CopyTo(rest.Columns[0]);
        var search = new SeasonSearch(call, rest, multiplicity: 0);
        search.Remove(new SeasonChoice(periods, AreGiven: true));
        seasonal = search.Parameters;
        Vectors.Add(season, -1, rest.Columns[0]);
        int whole = column.Times.Span.BinarySearch(column.Times[0] + cycles * longest);
        Vectors.Shift(season, -Sides.Mean(season[..(whole < 0 ? ~whole : whole)]));
        Vectors.Scale(season, -1);
        Vectors.Add(season, 1, column.Columns[0]);
    }

    // Backward elimination, from a slope in every segment.
    private void Select(Call call)
    {
        Fit.Clear();
        foreach (Segment segment in Segments.Span)
        {
            if (segment is { IsEmpty: false, Run.First: > 0 })
            {
                Fit.Add(segment.Run.First, segment.Ramp > 1 ? Shape.Ramp : Shape.Step, segment.Ramp);
            }

            bool isTrend = segment is { IsEmpty: false, Run.First: 0 };
            int rows = isTrend ? column.Length : Math.Min(segment.Run.Rows - segment.Ramp, segment.Run.First);
            if ((segment.Bends && segment.Run.Rows > 1) || (!isWhite && rows >= LeastForSlope))
            {
                Fit.Add(segment.Run.First, Shape.Slope);
            }
        }

        Fit.Solve(call, Values.Span);
        do
        {
            WeighSegments();
            if (!isWhite)
            {
                Fit.Solve(call, Values.Span);
                Fit.ChooseNoise(call);
            }

            Fit.Solve(call, Values.Span);
            WeighSegments();
        }
        while (!call.Failed && DropSlopes(call));
    }

    // Those that are not clear, and weaker than their neighbours, which may stand in for them. The trend goes last.
    private bool DropSlopes(Call call)
    {
        using ScratchScope scope = call.Scope();
        var slopes = new Buffer<(int Index, double Square)>(call.Scratch, Fit.Shocks.Length);
        for (int k = 0, segment = 0; k < Fit.Shocks.Length && !call.Failed; k++)
        {
            for (; Segments[segment].Run.End <= Fit.Shocks[k].At; segment++)
            {
            }

            double square = Segments[segment].Bends ? ClearSlope : Arithmetic.Square(Fit.Sizes[k] / StandardError(k));
            slopes.Add(Fit.Shocks[k].Shape == Shape.Slope ? [(k, square)] : []);
        }

        int count = Fit.Shocks.Length, first = count > 0 && Fit.Shocks[0].IsTrend ? 1 : 0;
        for (int k = slopes.Count - 1; k >= 0; k--)
        {
            bool isWeakest = k < first
                ? Fit.Shocks.Length == count
                : (k == first || slopes[k].Square <= slopes[k - 1].Square)
                    && (k + 1 == slopes.Count || slopes[k].Square < slopes[k + 1].Square);
            if (isWeakest && slopes[k].Square < ClearSlope)
            {
                Fit.RemoveAt(slopes[k].Index);
            }
        }

        bool dropped = Fit.Shocks.Length < count;
        if (dropped)
        {
            Fit.Solve(call, Values.Span);
        }

        return dropped;
    }

    private void WeighSegments()
    {
        double total = 0;
        for (int t = 1; t < column.Length; t++)
        {
            total += Fit.Square(t);
        }

        variance = Math.Max(total / Math.Max(1, column.Length - 1 - Fit.Shocks.Length), 1e-24);
        foreach (Segment segment in Segments.Span)
        {
            double squares = 0;
            for (int t = segment.Run.First + 1; t < segment.Run.End; t++)
            {
                squares += Fit.Square(t);
            }

            segment.In(Fit.Variances).Fill((squares / variance + PriorFreedom) / (segment.Run.Rows - 1 + PriorFreedom));
        }
    }

    // Huber's iteration, if the first step shows that it pays. Otherwise the values are the readings themselves.
    private void Bound(Call call)
    {
        using ScratchScope scope = call.Scope();
        Span<double> last = call.Scratch.Take<double>(column.Length).Span;
        for (int step = 0; step < MostHuberSteps && !call.Failed; step++)
        {
            Fit.Level.Span.CopyTo(last);
            adjusted.Span.CopyTo(Values.Span);
            Vectors.Add(Values.Span, -1, last);
            huber = Huber.Apply(call, Values, column.Columns.Values, Segments.Span, KeptVariances.Span);
            Vectors.Add(Values.Span, 1, last);
            bool pays = step > 0 || huber.Pays;
            if (!pays)
            {
                huber = Huber.None;
                adjusted.Span.CopyTo(Values.Span);
                KeptVariances.Span.Fill(1);
            }

            Fit.Solve(call, Values.Span);
            Vectors.Add(last, -1, Fit.Level.Span);
            if (!pays || Sides.MeanSquare(last) * column.Length < 1e-4 * variance)
            {
                break;
            }
        }
    }
}
