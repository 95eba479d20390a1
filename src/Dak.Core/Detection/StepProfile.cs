using Dak.Core.Data;
using Dak.Core.Drift;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Search;

namespace Dak.Core.Detection;

/// <summary>
/// The energy of one more step in a model, at every row between its neighbours, and not only at blocks.
/// </summary>
internal readonly struct StepProfile
{
    private readonly StepModel others;
    private readonly Matrix residual;
    private readonly Run between;
    private readonly Block<double> energies;

    /// <summary>In scratch memory.</summary>
    /// <param name="others">The model without the step, under the noise that was fitted with it.</param>
    public StepProfile(Call call, in StepModel others, int near)
    {
        this.others = others;
        between = Narrow(Narrow(new Run(others.Window.First, others.Window.End), others.Known.Span), others.Steps.Span);
        residual = others.Fit.Residual(call, others.Window.Gram);
        energies = call.Scratch.Take<double>(between.Rows);
        if (call.Failed)
        {
            return;
        }

        for (int block = others.Window.BlockOf(between.First); block <= others.Window.BlockOf(between.End - 1); block++)
        {
            Fill(block);
        }

        Run Narrow(Run run, ReadOnlySpan<long> steps)
        {
            foreach (long step in steps)
            {
                run = step < near
                    ? run with { First = Math.Max(run.First, (int)step + 1) }
                    : run with { End = Math.Min(run.End, (int)step) };
            }

            return run;
        }
    }

    /// <summary>The row with the most energy, if it has more than the step's own.</summary>
    public int Best(int own, bool insideBlocks) => BestIn(between, own, insideBlocks);

    /// <summary>The same among some rows.</summary>
    public int BestIn(Run allowed, int own, bool insideBlocks = false)
    {
        int best = own;
        for (int row = Math.Max(allowed.First, between.First); row < Math.Min(allowed.End, between.End); row++)
        {
            bool isAllowed = others.HasRoomAt(row) && (insideBlocks || others.Window.ShareRaised(row) == 1);
            best = isAllowed && EnergyAt(row) > EnergyAt(best) ? row : best;
        }

        return best;
    }

    public Located Interval(int location)
    {
        Span<double> contrast = stackalloc double[residual.Count], products = stackalloc double[residual.Count];
        others.Window.Step(location, products);
        others.Fit.Contrast(products, contrast);
        residual.Combine(contrast, products);
        Vectors.Add(products, -Vectors.Dot(products, contrast), contrast);
        double noise = Vectors.Dot(products, products) / Math.Max(1, others.Freedom - 1);
        return Located.Around(location, between.First, energies.Span, noise);
    }

    private double EnergyAt(int row) => energies[row - between.First];

    // Within a block the step's contrast is a + share b, so its energy is a ratio of two quadratics in the share.
    private void Fill(int block)
    {
        PooledWindow window = others.Window;
        Span<double> a = stackalloc double[residual.Count], b = stackalloc double[residual.Count];
        Vectors.Scale(a, others.Fit.Contrast(window.Basis.Steps[block + 1], a));
        Vectors.Scale(b, others.Fit.Contrast(window.Basis.Points[block], b));
        var energy = new Quadratic(residual.Form(a, a), residual.Form(a, b), residual.Form(b, b));
        var length = new Quadratic(Vectors.Dot(a, a), Vectors.Dot(a, b), Vectors.Dot(b, b));
        int end = Math.Min(between.End, window.Start(block + 1));
        for (int row = Math.Max(between.First, window.Start(block)); row < end; row++)
        {
            double share = window.ShareRaised(row);
            bool isContrast = window.Present.Before(row) > window.Present.Before(window.First)
                && length.At(share) > 1e-10 * (length.Aa + length.Bb);
            energies[row - between.First] = isContrast ? energy.At(share) / length.At(share) - 1 : double.NaN;
        }
    }

    private readonly record struct Quadratic(double Aa, double Ab, double Bb)
    {
        public double At(double share) => Aa + share * (2 * Ab + share * Bb);
    }
}
