using Dak.Core.Drift;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Search;

namespace Dak.Core.Detection;

/// <summary>
/// Steps that are too many on purpose, in the order in which to try them. Added one at a time, many real changes pass
/// for a random walk; taken away one at a time, they do not.
/// </summary>
internal static class FinePartition
{
    private const int BlocksPerStep = 6;

    /// <summary>The strongest first, in scratch memory.</summary>
    public static Block<long> Of(Call call, in StepModel start)
    {
        Block<long> steps = Cut(call, start);
        Rank(call, start, steps);
        return steps;
    }

    /// <summary>Puts steps in order, the strongest first, by taking away the weakest again and again.</summary>
    public static void Rank(Call call, in StepModel start, Block<long> steps)
    {
        using ScratchScope scope = call.Scope();
        ReadOnlySpan<double> guess = [];
        for (int count = (int)steps.Length; count > 1 && !call.Failed; count--)
        {
            StepModel model = start.Refitted(call, steps.Slice(0, count), guess);
            int weakest = Weakest(call, model);
            (steps[weakest], steps[count - 1]) = (steps[count - 1], steps[weakest]);
            guess = model.Fit.Spectrum.Span;
        }
    }

    private static Block<long> Cut(Call call, in StepModel start)
    {
        var cost = new Scatter(call, start.Window);
        Block<long> cuts = BestPartition.Find(call, cost, start.Freedom / BlocksPerStep, StepModel.LeastBlocks);
        int count = 0;
        for (int k = 0; k < cuts.Length; k++)
        {
            int row = start.Window.RowsOf(cost.BlockAt((int)cuts[k]))[0];
            if (start.HasRoomAt(row))
            {
                cuts[count++] = row;
            }
        }

        return cuts.Prefix(count);
    }

    // The step with the least ratio beside all the others. Their contrasts are the columns of Q T^-T, for W X = Q T.
    private static int Weakest(Call call, in StepModel model)
    {
        using ScratchScope scope = call.Scope();
        Regression fit = model.Fit;
        int count = model.StepCount, first = fit.Effects.Count - count, weakest = 0;
        var duals = new Matrix(call.Scratch, count, fit.Effects.Length);
        Span<double> whitened = stackalloc double[duals.Length], image = stackalloc double[duals.Length];
        double least = double.PositiveInfinity;
        for (int step = count - 1; step >= 0 && !call.Failed; step--)
        {
            ReadOnlySpan<double> q = fit.Contrasts[first + step];
            Span<double> dual = duals[step];
            Vectors.Multiply(q, fit.Whitening.Span, whitened);
            q.CopyTo(dual);
            for (int later = step + 1; later < count; later++)
            {
                Vectors.Add(dual, -Vectors.Dot(whitened, fit.Effects[first + later]), duals[later]);
            }

            double diagonal = Vectors.Dot(whitened, fit.Effects[first + step]);
            if (diagonal == 0)
            {
                return step;
            }

            Vectors.Scale(dual, 1 / diagonal);
            fit.MultiplyWhitened(model.Window, dual, image);
            double ratio = Vectors.Dot(dual, image) / Vectors.Dot(dual, dual);
            weakest = ratio < least ? step : weakest;
            least = Math.Min(least, ratio);
        }

        return weakest;
    }

    /// <summary>A segment of the blocks that have rows costs their sum of squares about their mean.</summary>
    private readonly struct Scatter : ISegmentCost
    {
        private readonly Block<int> blocks;
        private readonly Matrix costs;

        public Scatter(Call call, in PooledWindow window)
        {
            blocks = call.Scratch.Take<int>(window.Blocks);
            costs = new Matrix(call.Scratch, window.Blocks + 1, window.Blocks);
            for (int block = 0; block < window.Blocks && !call.Failed; block++)
            {
                blocks[Rows] = block;
                Rows += window.RowsOf(block).IsEmpty ? 0 : 1;
            }

            for (int end = 2; end <= Rows; end++)
            {
                double links = 0;
                for (int start = end - 2; start >= 0; start--)
                {
                    links += SquaredDistance(window.Distances, blocks[start], blocks[end - 1]);
                    costs[end][start] = (costs[end - 1][start] * (end - 1 - start) + links) / (end - start);
                }
            }
        }

        public int Rows { get; }

        public int BlockAt(int number) => blocks[number];

        public ReadOnlySpan<double> Ending(int end) => costs[end];

        private static double SquaredDistance(Matrix pooled, int a, int b) =>
            pooled[a][b] - (pooled[a][a] + pooled[b][b]) / 2;
    }
}
