using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.Selection;
using Dak.Core.StateSpace;

namespace Dak.Core.Detection;

/// <summary>
/// In steady noise a step must also show in the normal scores between its neighbours, whose law does not depend on the
/// noise's. That guards against skewed and discrete values.
/// </summary>
internal static class RankCheck
{
    // Sides that do not overlap are all that ranks can show, however few the rows.
    private const int LeastApart = 8;

    // In standard errors.
    private const double Unremarkable = 3;

    /// <summary>The ranks show no autocorrelation, so any drift that was fitted is the work of wild values.</summary>
    public static bool AreUnordered(Call call, Block<double> values)
    {
        using ScratchScope scope = call.Scope();
        Block<double> ranks = call.Scratch.Copy<double>(values.Span);
        Ranks.Replace(call, ranks);
        if (call.Failed)
        {
            return false;
        }

        Span<double> u = ranks.Span;
        Vectors.Shift(u, -Sides.Mean(u));
        return Math.Sqrt(u.Length) * Math.Abs(Vectors.Dot(u[1..], u)) < Unremarkable * Vectors.Dot(u, u);
    }

    /// <summary>The weakest of neighbours goes first, since the others may pass without it.</summary>
    public static void DropUnconfirmed(Call call, Block<double> values, in Penalties penalties, ref Buffer<Shock> steps)
    {
        using ScratchScope scope = call.Scope();
        Block<double> margins = call.Scratch.Take<double>(steps.Count + 2);
        for (int before = steps.Count + 1; steps.Count < before && call.Continues(0);)
        {
            before = steps.Count;
            margins.Span.Clear();
            for (int k = 0; k < before; k++)
            {
                int first = k == 0 ? 0 : steps[k - 1].At, end = k + 1 == before ? (int)values.Length : steps[k + 1].At;
                int row = steps[k].At;
                margins[k + 1] = row == first || row == end
                    ? 0
                    : Margin(call, values.Span, new Run(first, end), row, penalties);
            }

            ReadOnlySpan<Shock> all = steps.Span;
            steps.Clear();
            for (int k = 0; k < before; k++)
            {
                steps.Add(margins[k + 1] < Math.Min(0, margins[k]) && margins[k + 1] <= margins[k + 2] ? [] : [all[k]]);
            }
        }
    }

    private static double Margin(Call call, ReadOnlySpan<double> values, Run run, int row, in Penalties penalties)
    {
        using ScratchScope scope = call.Scope();
        Block<double> scores = call.Scratch.Copy(values.Slice(run.First, run.Rows));
        Ranks.Replace(call, scores);
        if (call.Failed)
        {
            return 0;
        }

        Span<double> before = scores.Span[..(row - run.First)], after = scores.Span[before.Length..];
        if (run.Rows >= LeastApart && (Below(before, after) || Below(after, before)))
        {
            return double.PositiveInfinity;
        }

        foreach (ref double score in scores.Span)
        {
            score = Math.CopySign(PortableMath.NormalScore(-PortableMath.Log(Math.Min(score, 1 - score))), score - 0.5);
        }

        Vectors.Shift(scores.Span, -Sides.Mean(scores.Span));
        double weight = (double)before.Length * after.Length / run.Rows;
        double ratio = Arithmetic.Square(Vectors.Sum(before)) / weight / (Sides.MeanSquare(scores.Span) + 1e-12);
        return PenalizedLikelihood.Gain(ratio, 1) - penalties.Of(Shape.Step, 1)
            - penalties.OfPlace(row, run.Rows / weight);
    }

    private static bool Below(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper) =>
        !upper.ContainsAnyInRange(0, Vectors.Largest(lower));
}
