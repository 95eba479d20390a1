using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.StateSpace;

namespace Dak.Core.Selection;

/// <summary>
/// Steps proposed by seeded binary segmentation of the means (Kovacs, Buhlmann, Li and Munk, 2023). They hold the short
/// segments and staircases that a search from nothing would take for a walk. In scratch memory.
/// </summary>
internal readonly struct SeededSteps
{
    // Of weighted rows, before each row.
    private readonly Matrix sums;
    private readonly Block<double> weights;
    private readonly Buffer<int> rows;

    public unsafe SeededSteps(Call call, in Series series, in Penalties penalties, int most)
    {
        int n = series.Rows;
        sums = new Matrix(call.Scratch, n + 1, series.Columns);
        weights = call.Scratch.Take<double>(n + 1);
        rows = new Buffer<int>(call.Scratch, most);
        using ScratchScope scope = call.Scope();
        var proposals = new Buffer<Proposal>(call.Scratch, 2L * n);
        Block<bool> isCut = call.Scratch.Take<bool>(n + 1);
        for (int t = 0; t < n && !call.Failed; t++)
        {
            weights[t + 1] = weights[t] + 1 / series.Variances[t];
            sums[t].CopyTo(sums[t + 1]);
            Vectors.Add(sums[t + 1], 1 / series.Variances[t], series.Values[t]);
        }

        int spacing = penalties.Spacing;
        for (int width = n; width >= 2 * spacing && call.Continues(0); width = width * 5 / 8)
        {
            // A proposal must about pay for itself in white noise, which has half the variance of its differences.
            double least =
                penalties.Multiplicity / 2 + PortableMath.Log((double)n / width) + penalties.Of(Shape.Step, freedom: 1);
            for (int first = 0; first < n - width / 2 && !proposals.IsFull; first += width / 2)
            {
                Proposal best = BestIn(new Run(first, Math.Min(first + width, n)), spacing);
                if (PenalizedLikelihood.Gain(2 * best.Contrast, series.Freedom) > least)
                {
                    proposals.Add(best);
                }
            }
        }

        Sorting.By(proposals.Span, &Weakness);
        foreach (Proposal proposal in call.Failed ? [] : proposals.Span)
        {
            if (!rows.IsFull && !isCut.Slice(proposal.Among.First + 1, proposal.Among.Rows - 1).Contains(true))
            {
                isCut[proposal.At] = true;
                rows.Add(proposal.At);
            }
        }

        static double Weakness(in Proposal proposal) => -proposal.Contrast;
    }

    public int Count => rows.Count;

    /// <summary>So many of the strongest, in order, with the variances of their steps between them.</summary>
    public void Strongest(int count, ref Buffer<Shock> shocks)
    {
        shocks.Clear();
        foreach (int row in rows.Span[..count])
        {
            shocks.Add(new Shock(row, Shape.Step, Variance: 0));
        }

        Shock.SortByRow(shocks.Span);
        for (int k = 0; k < count; k++)
        {
            var around = new Run(k == 0 ? 0 : shocks[k - 1].At, k + 1 == count ? sums.Count - 1 : shocks[k + 1].At);
            shocks[k] = shocks[k] with { Variance = SquaredStep(around, shocks[k].At), Evidence = 0 };
        }
    }

    private Proposal BestIn(Run run, int spacing)
    {
        var best = new Proposal(run, At: 0, Contrast: 0);
        for (int t = run.First + spacing; t <= run.End - spacing; t++)
        {
            double left = weights[t] - weights[run.First], right = weights[run.End] - weights[t];
            double contrast = SquaredStep(run, t) * left * right / (left + right);
            best = contrast > best.Contrast * (1 + 1e-9) ? new Proposal(run, t, contrast) : best;
        }

        return best;
    }

    // The columns' mean squared difference between the two sides' means.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SquaredStep(Run run, int split)
    {
        ReadOnlySpan<double> first = sums[run.First], middle = sums[split], end = sums[run.End];
        double perLeft = 1 / (weights[split] - weights[run.First]), perRight = 1 / (weights[run.End] - weights[split]);
        double total = 0;
        for (int j = 0; j < middle.Length; j++)
        {
            total += Arithmetic.Square((middle[j] - first[j]) * perLeft - (end[j] - middle[j]) * perRight);
        }

        return total / middle.Length;
    }

    private readonly record struct Proposal(Run Among, int At, double Contrast);
}
