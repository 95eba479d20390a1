using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Drift;

/// <summary>Cycles, each as a sine and a cosine among the fixed effects. Harmonics are cycles of their own.</summary>
internal static class Seasons
{
    private const int MostCycles = 8;

    // A cycle must come round one and a half times. A slower one is left to the drift.
    private const int LowestFrequency = 3;

    // Beyond the log of the number of frequencies. The series along the cycle's own direction need show a little less.
    private const double Bar = 4, Allowance = 1;

    /// <summary>Adds the strongest cycle for as long as it stands out. The model must have no steps yet.</summary>
    public static StepModel Add(Call call, StepModel model)
    {
        for (int count = 0; count < MostCycles && !call.Failed && model.Freedom > 4 * LowestFrequency; count++)
        {
            var cycle = new Matrix(call.Scratch, 2, model.Window.Basis.Frequencies);
            FindStrongest(call, model, cycle);
            StepModel larger = model.Extended(call, cycle);
            if (!StandsOut(call, model, larger))
            {
                break;
            }

            model = larger;
        }

        return model;
    }

    private static bool StandsOut(Call call, in StepModel model, in StepModel larger)
    {
        using ScratchScope scope = call.Scope();
        var comparison = new Comparison(call, model, larger);
        double bar = PortableMath.Log(model.Window.Blocks) + Bar;
        return comparison.AtMost(call) > bar && comparison.Evidence(call).Trusting > bar
            && comparison.AlongTheirDirection(call) + Allowance > bar;
    }

    // A cycle lies between two neighbouring cosines. From the strongest pair, ever finer grids close in on it.
    private static void FindStrongest(Call call, in StepModel model, Matrix cycle)
    {
        using ScratchScope scope = call.Scope();
        Matrix residual = model.Fit.Residual(call, model.Window.Gram);
        if (call.Failed)
        {
            return;
        }

        Span<double> pairs = stackalloc double[residual.Count - 1];
        model.Fit.Power.Span[1..].CopyTo(pairs);
        Vectors.Add(pairs, 1, model.Fit.Power.Span);
        double best = LowestFrequency + Order.FirstMaximum(pairs[(LowestFrequency - 1)..]) + 0.5, most = 0;
        for (double spacing = 0.5; spacing > 0.005; spacing /= 4)
        {
            double centre = best;
            for (int offset = -3; offset <= 3; offset++)
            {
                double frequency = Math.Clamp(centre + offset * spacing, LowestFrequency, model.Window.Blocks);
                Fill(model.Window.Basis, frequency, cycle);
                double energy = Energy(model.Fit, residual, cycle);
                best = energy > most ? frequency : best;
                most = Math.Max(most, energy);
            }
        }

        Fill(model.Window.Basis, best, cycle);
    }

    private static void Fill(in CosineBasis basis, double frequency, Matrix cycle)
    {
        Span<double> wave = stackalloc double[basis.Points.Count];
        Span<double> ahead = stackalloc double[wave.Length];
        double turn = frequency / wave.Length, cosine = PortableMath.CosPi(turn), sine = PortableMath.CosPi(turn - 0.5);

        // An odd phase keeps both waves from vanishing at the highest frequency, where they coincide.
        wave[0] = Math.Sqrt(0.5);
        ahead[0] = -wave[0];
        for (int t = 1; t < wave.Length; t++)
        {
            wave[t] = wave[t - 1] * cosine + ahead[t - 1] * sine;
            ahead[t] = ahead[t - 1] * cosine - wave[t - 1] * sine;
        }

        basis.Points.Combine(wave, cycle[0]);
        basis.Points.Combine(ahead, cycle[1]);
    }

    private static double Energy(in Regression fit, Matrix residual, Matrix cycle)
    {
        Span<double> first = stackalloc double[cycle.Length], second = stackalloc double[cycle.Length];
        fit.Contrast(cycle[0], first);
        fit.Contrast(cycle[1], second);
        Vectors.Add(second, -Vectors.Dot(first, second), first);
        Vectors.Normalize(second, least: 1e-6);
        return residual.Form(first, first) + residual.Form(second, second);
    }
}
