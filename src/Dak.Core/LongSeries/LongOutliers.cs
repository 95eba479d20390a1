using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>Lone wild rows of a long series.</summary>
internal static class LongOutliers
{
    /// <summary>In few columns by their values, and in many by their distance from the nearer neighbour.</summary>
    public static void Mark(Call call, in MatrixView x, in Features ranked, Span<bool> isWild)
    {
        if (ranked.AreFew)
        {
            WildValues.Mark(call, x, isWild);
            return;
        }

        using ScratchScope scope = call.Scope();
        Block<float> distances = call.Scratch.Take<float>(ranked.Rows), counts = call.Scratch.Take<float>(ranked.Rows);
        Block<double> scores = call.Scratch.Take<double>(ranked.Rows);
        for (int column = 0; column < ranked.Columns && call.Continues(0); column++)
        {
            Floats.AddMoves(ranked.Scores[column], distances.Span, counts.Span);
        }

        for (int row = 0; row < scores.Length; row++)
        {
            // A row with few values is far from its neighbours by chance.
            int next = Math.Min(row + 1, ranked.Rows - 1), own = Math.Max(row, 1);
            bool isFull = Math.Min(counts[own], counts[next]) > Features.FewColumns / 2;
            scores[row] = isFull ? Math.Min(distances[own] / counts[own], distances[next] / counts[next]) : 0;
        }

        WildRows.MarkLone(call, scores.Span, isWild);
    }
}
