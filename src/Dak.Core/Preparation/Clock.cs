using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>
/// The rows' times, counted in their usual step, and the seasons that those suggest. In scratch memory.
/// </summary>
internal struct Clock
{
    // Months and late readings are within this share of a whole step.
    private const double Slack = 0.15;

    private const double Hour = 3600, Day = 24 * Hour, Week = 7 * Day, Year = 365.2425 * Day;

    /// <summary>They rise from 0.</summary>
    public readonly Block<double> Times;

    /// <summary>The calendar's periods, in steps, the shortest first.</summary>
    public Buffer<double> Periods;

    /// <param name="stamps">Unless they only rise or only fall, the rows are taken as evenly spaced.</param>
    /// <param name="unit">The seconds in one unit of the stamps, or 0 if they are not of the calendar.</param>
    public Clock(Call call, int rows, ReadOnlySpan<double> stamps, double unit)
    {
        Times = call.Scratch.Take<double>(rows);
        Periods = new Buffer<double>(call.Scratch, 4);
        using ScratchScope scope = call.Scope();
        Span<double> steps = call.Scratch.Take<double>(rows - 1).Span;
        if (call.Failed)
        {
            return;
        }

        bool areTimed = FillSteps(stamps, steps);
        double usual = areTimed ? UsualStep(call, steps) : 1;
        int whole = 0;
        foreach (ref double step in steps)
        {
            step = areTimed ? Math.Clamp(step / usual, 1e-6, 1e9) : 1;
            whole += IsWhole(step) ? 1 : 0;
        }

        bool isGrid = whole >= 0.9 * steps.Length;
        for (int t = 1; t < rows; t++)
        {
            Times[t] = Times[t - 1] + (isGrid && steps[t - 1] > 0.5 ? Math.Round(steps[t - 1]) : steps[t - 1]);
        }

        if (areTimed && unit > 0)
        {
            FollowCalendar(call, secondsInStep: Math.Abs(stamps[^1] - stamps[0]) * unit / Times[rows - 1], isGrid);
        }
    }

    /// <summary>A period as a whole number of steps, if that would move no cycle by half a step.</summary>
    public static double Rounded(double period, double duration) =>
        Math.Abs(period - Math.Round(period)) * duration / period < 0.5 ? Math.Round(period) : period;

    private static bool IsWhole(double step) => step > 0.5 && Math.Abs(step - Math.Round(step)) < Slack;

    private static bool FillSteps(ReadOnlySpan<double> stamps, Span<double> steps)
    {
        bool areOrdered = !stamps.IsEmpty;
        for (int t = 1; t < stamps.Length && areOrdered; t++)
        {
            steps[t - 1] = stamps[^1] > stamps[0] ? stamps[t] - stamps[t - 1] : stamps[t - 1] - stamps[t];
            areOrdered = steps[t - 1] > 0 && double.IsFinite(steps[t - 1]);
        }

        return areOrdered;
    }

    // The mean of the steps that are near their median.
    private static double UsualStep(Call call, ReadOnlySpan<double> steps)
    {
        Span<double> copy = call.Scratch.Copy(steps).Span;
        double median = call.Failed ? 1 : Order.Quantile(copy, 0.4), total = 0, count = 0;
        foreach (double step in copy)
        {
            bool isNear = Math.Abs(step / median - 1) < 0.5;
            total += isNear ? step : 0;
            count += isNear ? 1 : 0;
        }

        return total / count;
    }

    private void FollowCalendar(Call call, double secondsInStep, bool isGrid)
    {
        foreach (double seconds in (ReadOnlySpan<double>)[Hour, Day, Week, Year])
        {
            double duration = Times[Times.Length - 1] + 1, period = Rounded(seconds / secondsInStep, duration);
            if (period >= 2 && 2 * period <= duration && !call.Failed)
            {
                double open = isGrid && seconds is Day or Week ? CloseUp(call, period) : period;
                secondsInStep *= period / open;
                Periods.Add(open >= 2 ? [open] : []);
            }
        }
    }

    // Nights and weekends in which there never is a row are not time. Returns the steps that the period keeps.
    private readonly double CloseUp(Call call, double period)
    {
        double duration = Times[Times.Length - 1] + 1;
        if (period != Math.Round(period) || Times.Length < period || duration < 3 * period)
        {
            return period;
        }

        Block<int> openBefore = call.Scratch.Take<int>((long)period + 1);
        for (int t = 0; t < Times.Length && !call.Failed; t++)
        {
            openBefore[(long)(Times[t] % period) + 1] = 1;
        }

        for (int phase = 1; phase < openBefore.Length; phase++)
        {
            openBefore[phase] += openBefore[phase - 1];
        }

        double open = call.Failed ? period : openBefore[(long)period];
        foreach (ref double time in call.Failed ? [] : Times.Span)
        {
            time = Math.Floor(time / period) * open + openBefore[(long)(time % period)] + time % 1;
        }

        return open;
    }
}
