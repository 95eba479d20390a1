using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Effects;
using Dak.Core.Inference;
using Dak.Core.Layouts;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.Replicates;

namespace Dak.Core.Methods;

/// <summary>What the changes that detect found did to each column, in the data's units.</summary>
internal static class EffectsMethod
{
    private const double CyclesPerValue = 3000;

    /// <param name="given">If the matrix has only some of the columns, their q-values allow for all.</param>
    public static EffectsLayout Perform(Call call, in Options options, (MatrixView Matrix, DetectLayout Found) given)
    {
        (MatrixView x, DetectLayout found) = given;
        DataChecks.Sample(call, x, Limits.LongRows);
        DesignChecks.Check(call, options with { PeriodCount = 0, AtCount = 0 }, x.Rows);
        DesignChecks.Detection(call, found, x);
        Times times = call.Failed ? default : Times.Of(call, options.RowTimes());
        bool areReplicated = times.Count < options.TimeCount;
        var job = new Columns
        {
            Design = DesignOf(call, options, found, areReplicated ? times : null),
            Values = areReplicated && !call.Failed ? PooledRows.Of(call, x, times, most: (int)x.Rows) : x,
            Effects = call.Scratch.Take<ColumnEffect>(found.Count * x.Columns),
            Fits = call.Scratch.Take<SegmentFit>((found.Count + 1) * x.Columns),
            Fitted = call.Output.Take<double>(x.Rows * x.Columns),
            Replicates = areReplicated ? times : null,
        };
        Parts<Columns>.Run(
            call, job, x.Columns, Workers.For(call, options.ThreadCap(), CyclesPerValue * x.Rows * x.Columns));
        return call.Failed ? default : new EffectsLayout
        {
            EffectCount = job.Effects.Length,
            Effects = PresentEffects(call, job, found),
            SegmentCount = job.Fits.Length,
            Segments = PresentSegments(call, job, found),
            Rows = x.Rows,
            Columns = x.Columns,
            Fitted = job.Fitted,
        };
    }

    public static EffectLayout Present(Call call, in Move move, long location, double qValue)
    {
        (long column, ColumnEffect effect, SegmentFit before, SegmentFit after) = move;
        return new EffectLayout
        {
            Location = location,
            Column = column,
            Before = effect.Before,
            After = effect.Before + effect.Difference,
            Difference = effect.Difference,
            DifferenceLow = effect.Difference - effect.Margin,
            DifferenceHigh = effect.Difference + effect.Margin,
            Percent = effect.Percent,
            SlopeBefore = before.Slope,
            SlopeAfter = after.Slope,
            SpreadRatio = after.Spread / before.Spread,
            QValue = qValue,
            Summary = Text.Of(call.Output, Summary.Of(effect, before, after).Utf8),
        };
    }

    // Where rows share a time, it is in times.
    private static Design DesignOf(Call call, in Options options, in DetectLayout found, Times? replicates)
    {
        Block<GivenChange> changes = call.Scratch.Take<GivenChange>(found.Count);
        for (int k = 0; k < changes.Length; k++)
        {
            ChangeLayout change = found.Changes.Block(found.Count)[k];
            long location = replicates?.Starting(change.Location) ?? change.Location;
            long end = change.Location + change.Duration;
            if (replicates is Times times)
            {
                end = times.Starting(end) is var time && time < 0 ? ~time : time;
            }

            if (location < 0)
            {
                call.Refuse($"the change after row {change.Location} falls among rows that share a time");
            }

            changes[k] = new GivenChange((int)location, (int)(end - location), change.Description.Kind);
        }

        if (call.Failed)
        {
            return default;
        }

        ReadOnlySpan<double> stamps =
            replicates is Times shared ? shared.OneEach(call, options.RowTimes()).Span : options.RowTimes();
        var clock = new Clock(call, replicates?.Count ?? (int)found.Rows, stamps, options.TimeUnit);
        Block<double> periods = found.Periods.Block(found.PeriodCount);
        return new Design(changes, clock.Times, periods, found.Serial == Serial.Independent, options.Level);
    }

    private static unsafe Block<EffectLayout> PresentEffects(Call call, in Columns job, in DetectLayout found)
    {
        int width = (int)job.Values.Columns;
        Block<EffectLayout> effects = call.Output.Take<EffectLayout>(job.Effects.Length);
        Block<double> qValues = call.Scratch.Take<double>(width);
        Block<(double Strength, int Column)> order = call.Scratch.Take<(double, int)>(width);
        for (int k = 0; k < found.Count && call.Continues(1); k++)
        {
            for (int column = 0; column < width; column++)
            {
                qValues[column] = job.EffectsOf(column)[k].PValue;
                order[column] = (job.EffectsOf(column)[k].Strength, column);
            }

            FalseDiscovery.Adjust(call, qValues.Span, others: found.Columns - width);
            Sorting.By(order.Span, &Weakness);
            ChangeLayout change = found.Changes.Block(found.Count)[k];
            for (int place = 0; place < width; place++)
            {
                int column = order[place].Column;
                Span<SegmentFit> fits = job.FitsOf(column);
                var move = new Move(column, job.EffectsOf(column)[k], fits[k], fits[k + 1]);

                // A place that was found flatters its columns, so none is surer than the change itself.
                effects[(long)k * width + place] =
                    Present(call, move, change.Location, Math.Max(qValues[column], change.PValue));
            }
        }

        return effects;

        static double Weakness(in (double Strength, int Column) item) => -item.Strength;
    }

    private static Block<FittedSegmentLayout> PresentSegments(Call call, in Columns job, in DetectLayout found)
    {
        Block<FittedSegmentLayout> segments = call.Output.Take<FittedSegmentLayout>(job.Fits.Length);
        Block<ChangeLayout> changes = found.Changes.Block(found.Count);
        for (long place = 0; place < segments.Length; place++)
        {
            (long k, long column) = Math.DivRem(place, job.Values.Columns);
            long start = k == 0 ? 0 : changes[k - 1].Location;
            long end = k == found.Count ? found.Rows : changes[k].Location;
            SegmentFit fit = job.FitsOf(column)[(int)k];
            segments[place] = new FittedSegmentLayout
            {
                Start = start,
                End = end,
                Rows = end - start,
                Column = column,
                Level = fit.Level,
                Slope = fit.Slope,
                Spread = fit.Spread,
            };
        }

        return segments;
    }

    /// <summary>Each column is fitted by itself, so neither blocks nor threads change its numbers.</summary>
    private struct Columns : IPart
    {
        public Design Design;
        public MatrixView Values;
        public Times? Replicates;
        public Block<ColumnEffect> Effects;
        public Block<SegmentFit> Fits;
        public Block<double> Fitted;

        private readonly int Changes => (int)Design.Changes.Length;

        public readonly Span<ColumnEffect> EffectsOf(long column) => Effects.Slice(column * Changes, Changes);

        public readonly Span<SegmentFit> FitsOf(long column) => Fits.Slice(column * (Changes + 1), Changes + 1);

        public readonly void Run(Call call, long item)
        {
            Block<double> fitted = call.Scratch.Take<double>(Values.Rows);
            ColumnEffects.Estimate(
                call, Values.SliceColumns(item, 1), Design, EffectsOf(item), FitsOf(item), fitted.Span);
            for (int time = 0; time < fitted.Length; time++)
            {
                Run rows = Replicates?[time] ?? new Run(time, time + 1);
                for (int row = rows.First; row < rows.End; row++)
                {
                    Fitted[row * Values.Columns + item] = fitted[time];
                }
            }
        }
    }
}
