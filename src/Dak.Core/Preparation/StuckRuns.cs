using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>
/// Runs of equal values that are far longer than a series' others, as when a sensor fails or a machine stands still.
/// They show its level, and say nothing of the noise in the other rows.
/// </summary>
internal static class StuckRuns
{
    // Times the upper quartile of the runs' lengths. Between rare events, one run in a thousand is longer.
    private const double Longer = 10;

    /// <summary>Marks the rows that repeat the one before in such a run.</summary>
    /// <param name="differences">Of each row from the one before.</param>
    /// <param name="most">If it is given, a run must also be twice as long as all but so many.</param>
    public static void Mark(Call call, ReadOnlySpan<double> differences, Span<bool> isStuck, int most = int.MaxValue)
    {
        using ScratchScope scope = call.Scope();
        var lengths = new Buffer<double>(call.Scratch, differences.Length);
        for (int first = 0; first < differences.Length && !call.Failed; first += RunLength(differences, first))
        {
            lengths.Add(RunLength(differences, first));
        }

        double longest = lengths.Count == 0 ? 0 : Longer * Order.Quantile(lengths.Span, 0.75);
        longest = Math.Max(longest, lengths.Count > most ? 2 * Order.Largest(lengths.Span, most + 1) : 0);
        for (int first = 0, length; first < differences.Length && !call.Failed; first += length)
        {
            length = RunLength(differences, first);
            isStuck.Slice(first + 1, length - 1).Fill(length > longest);
        }
    }

    private static int RunLength(ReadOnlySpan<double> differences, int first)
    {
        int repeats = differences[(first + 1)..].IndexOfAnyExcept(0);
        return repeats < 0 ? differences.Length - first : 1 + repeats;
    }
}
