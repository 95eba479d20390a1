using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Drift;

/// <summary>
/// A window's rows as steps, other fixed effects and noise. The steps are the regression's last effects, in order.
/// Models do not change: each method gives a new one, in scratch memory.
/// </summary>
/// <param name="Known">Changes that were found elsewhere. They are among the other effects.</param>
internal readonly record struct StepModel(PooledWindow Window, Block<long> Known, Block<long> Steps, Regression Fit)
{
    /// <summary>The fewest blocks between two steps, or between a step and an end.</summary>
    public const int LeastBlocks = 2;

    public int StepCount => (int)Steps.Length;

    /// <summary>The degrees of freedom that are left for the noise.</summary>
    public int Freedom => Fit.Effects.Length - Fit.Effects.Count;

    private int OtherEffects => Fit.Effects.Count - StepCount;

    /// <summary>With no steps of its own. Each block without rows gets an effect, which removes it exactly.</summary>
    public static StepModel Start(Call call, in PooledWindow window, Block<long> known)
    {
        if (call.Failed)
        {
            return default;
        }

        int count = 0;
        for (int block = 0; block < window.Blocks; block++)
        {
            count += window.RowsOf(block).IsEmpty ? 1 : 0;
        }

        var effects = new Matrix(call.Scratch, count + (int)known.Length, window.Basis.Frequencies);
        for (int block = 0, next = 0; block < window.Blocks && !call.Failed; block++)
        {
            if (window.RowsOf(block).IsEmpty)
            {
                window.Basis.Points[block].CopyTo(effects[next++]);
            }
        }

        for (int k = 0; k < known.Length && !call.Failed; k++)
        {
            window.Step((int)known[k], effects[count + k]);
        }

        return new StepModel(window, known, default, NoiseFit.Of(call, window, window.Basis, effects, start: []));
    }

    /// <summary>With these steps in place of its own, and the noise fitted again from a first guess.</summary>
    public StepModel Refitted(Call call, ReadOnlySpan<long> steps, ReadOnlySpan<double> guess) => this with
    {
        Fit = NoiseFit.Of(call, Window, Window.Basis, EffectsWith(call, steps), guess),
        Steps = call.Scratch.Copy(steps),
    };

    /// <summary>With these steps in place of its own, under the given noise.</summary>
    public StepModel Under(Call call, ReadOnlySpan<long> steps, ReadOnlySpan<double> spectrum) => this with
    {
        Fit = Regression.Of(call, Window, EffectsWith(call, steps), spectrum),
        Steps = call.Scratch.Copy(steps),
    };

    /// <summary>With more effects, and the noise fitted again. The model must have no steps yet.</summary>
    public StepModel Extended(Call call, Matrix more)
    {
        Matrix effects = CopyOthers(call, more.Count);
        for (int k = 0; k < more.Count && !call.Failed; k++)
        {
            more[k].CopyTo(effects[OtherEffects + k]);
        }

        return this with { Fit = NoiseFit.Of(call, Window, Window.Basis, effects, Fit.Spectrum.Span) };
    }

    /// <summary>Whether one more step could lie before this row.</summary>
    public bool HasRoomAt(int row) =>
        Window.Present.Has(row) && IsClear(row, [Window.First, Window.End]) && IsClear(row, Known.Span)
        && IsClear(row, Steps.Span);

    private bool IsClear(int row, ReadOnlySpan<long> others)
    {
        foreach (long other in others)
        {
            int between = Math.Abs(Window.Present.Before(row) - Window.Present.Before((int)other));
            if (between < LeastBlocks * Window.BlockRows)
            {
                return false;
            }
        }

        return true;
    }

    private Matrix EffectsWith(Call call, ReadOnlySpan<long> steps)
    {
        Matrix effects = CopyOthers(call, steps.Length);
        for (int k = 0; k < steps.Length && !call.Failed; k++)
        {
            Window.Step((int)steps[k], effects[OtherEffects + k]);
        }

        return effects;
    }

    private Matrix CopyOthers(Call call, int room)
    {
        var effects = new Matrix(call.Scratch, OtherEffects + room, Fit.Effects.Length);
        for (int k = 0; k < OtherEffects && !call.Failed; k++)
        {
            Fit.Effects[k].CopyTo(effects[k]);
        }

        return effects;
    }
}
