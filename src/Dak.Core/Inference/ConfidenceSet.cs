using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Inference;

/// <summary>
/// The splits at which neither side rejects. At the true split both sides are unchanged, so testing each at
/// (1 - level) / 2 covers it with at least the stated probability.
/// </summary>
internal static class ConfidenceSet
{
    /// <summary>Rounded, so that a level of 0.95 gives exactly 0.025.</summary>
    public static double SideAlpha(double level) => Math.Max(Math.Round(1 - level, 15), 1e-15) / 2;

    /// <summary>In scratch memory.</summary>
    public static ReadOnlySpan<long> Find<TTest>(Call call, scoped ref TTest test, int rows, double level)
        where TTest : struct, IRunTest
    {
        double alpha = SideAlpha(level);
        Span<long> kept = call.Scratch.Take<long>(rows - 3).Span;
        int count = 0;
        for (int t = 2; t <= rows - 2 && call.ContinuesOuter((double)t / rows); t++)
        {
            // The longer side is the likelier to hold the change, so it goes first.
            Run before = new(0, t), after = new(t, rows);
            Run longer = before.Rows < after.Rows ? after : before;
            Run shorter = before.Rows < after.Rows ? before : after;
            if (!test.Rejects(call, longer, alpha) && !test.Rejects(call, shorter, alpha))
            {
                kept[count] = t;
                count++;
            }
        }

        return kept[..count];
    }
}
