using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Diagnostics;

/// <summary>
/// Whether a smooth curve describes the data better than steps do. Steps fitted to a gentle trend leave too little
/// of it within each run to be seen there, so the two descriptions are compared over the whole sample.
/// </summary>
internal struct SmoothTrend(Allocator memory, in PairSums sums, in SteadyRuns runs)
{
    // The line must stand out from noise, in standard deviations, and explain this share of what the steps do.
    private const double LineBar = 3, LineShare = 0.7;

    // What steps may explain beyond the cubic, for each change, in units of sqrt(V). Noise gives them about half of it.
    private const double StepAllowance = 6;

    // Ranks bend a long trend, so that a line explains a large share of only a few runs at a time.
    private const int RunsInGroup = 4;

    private readonly PairSums sums = sums;
    private readonly SteadyRuns runs = runs;
    private readonly Block<double> series = memory.Take<double>(sums.Rows), work = memory.Take<double>(sums.Rows);
    private CentredDistances pairs = new(memory, sums.Rows);
    private TimePolynomials polynomials = new(memory, sums.Rows);

    /// <summary>There must be two runs or more.</summary>
    public static bool BeatsSteps(Call call, in PairSums sums, in SteadyRuns runs)
    {
        using ScratchScope scope = call.Scope();
        var trend = new SmoothTrend(call.Scratch, sums, runs);
        if (call.Failed)
        {
            return false;
        }

        int groups = runs.Count / RunsInGroup;
        bool directed = trend.KeepsItsDirection(1) || (groups > 1 && trend.KeepsItsDirection(groups));
        return directed && trend.FitsBetter(call);
    }

    // Steps that each go their own way in many columns look smooth along any one direction, but leave much unexplained.
    private bool KeepsItsDirection(int groups)
    {
        double line = 0, cubic = 0, steps = 0;
        for (int group = 0; group < groups; group++)
        {
            int firstRun = group * runs.Count / groups, endRun = (group + 1) * runs.Count / groups;
            var rows = new Run(runs[firstRun].First, runs[endRun - 1].End);
            if (rows.Rows < Limits.MinRows)
            {
                continue;
            }

            Load(rows);
            for (int degree = 1; degree <= TimePolynomials.HighestDegree; degree++)
            {
                double explained = Contrasts.Project(pairs, polynomials[degree], series.Slice(0, rows.Rows), work.Span);
                line += degree == 1 ? explained : 0;
                cubic += explained;
            }

            for (int k = firstRun; k < endRun; k++)
            {
                var own = new Run(runs[k].First - rows.First, runs[k].End - rows.First);
                steps += Contrasts.OfLevel(pairs, own, work.Span);
            }
        }

        double allowed = StepAllowance * Math.Sqrt(runs.Variance) * (runs.Count - groups);
        return line > LineShare * steps && steps - cubic < allowed;
    }

    // The series is each row's position along the trend. Its fits are compared by Schwarz's criterion.
    private bool FitsBetter(Call call)
    {
        Load(Run.All(sums.Rows));
        double line = Contrasts.Project(pairs, polynomials[1], series.Span, work.Span);
        if (line <= LineBar * Math.Sqrt(2 * pairs.Variance))
        {
            return false;
        }

        double perParameter = PortableMath.Log(sums.Rows) * SeriesFits.VarianceWithin(series.Span, runs);
        double polynomialFit = SeriesFits.BestPolynomial(series.Span, polynomials, perParameter);
        return polynomialFit > SeriesFits.BestSteps(call, series.Span, 3 * perParameter);
    }

    private void Load(Run rows)
    {
        if (pairs.Run != rows)
        {
            pairs.Load(sums, rows);
            polynomials.Fill(rows.Rows);
        }
    }
}
