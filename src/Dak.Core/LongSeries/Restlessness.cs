using Dak.Core.Detection;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>
/// A quick look at the block means of some series. One is restless if its variance is well above half its mean squared
/// move, which is what it is in white noise.
/// </summary>
/// <param name="IsUsual">Most of them are restless.</param>
/// <param name="StandsOut">One of several that is worth a search by itself.</param>
internal readonly record struct Restlessness(bool IsUsual, int? StandsOut)
{
    // Of that ratio, whose standard error in white noise is 0.09.
    private const double Bar = 2;

    public static Restlessness Of(Call call, in Subject all, Blocks blocks)
    {
        using ScratchScope scope = call.Scope();
        Block<float> room = call.Scratch.Take<float>(blocks.Run.Rows + Scores.Slack);
        var stepping = new Leaders<int>(call.Scratch, 1);
        var restless = new Leaders<int>(call.Scratch, 1);
        Span<double> means = stackalloc double[Blocks.Count];
        int count = 0;
        for (int number = 0; number < all.Count && call.Continues(0); number++)
        {
            blocks.Average(all.Features.Read(all[number], blocks.Run, room), means);
            Span<double> observed = Sides.DropMissing(means);
            if (observed.Length >= Blocks.Count / 4)
            {
                Vectors.Shift(observed, -Sides.Mean(observed));
                double ratio = 1 / Math.Max(1e-9, 1 - Sides.Memory(observed, 0));
                count += ratio > Bar ? 1 : 0;
                restless.Offer(number, ratio);
                stepping.Offer(number, ColumnStep.SquaredT(observed, Sides.BestSplit(observed)));
            }
        }

        // One step shows against AR(1) noise. Several do not, and then it takes the others' rest to tell.
        bool isUsual = 2 * count > all.Count;
        double stepBar = 2 * PortableMath.Log(100.0 * Blocks.Count * all.Count);
        int? standsOut = call.Failed || all.Count == 1 || stepping.Count == 0 ? null
            : stepping.Strengths[0] > stepBar ? stepping.Items[0]
            : count > 0 && !isUsual ? restless.Items[0]
            : null;
        return new Restlessness(isUsual, standsOut);
    }
}
