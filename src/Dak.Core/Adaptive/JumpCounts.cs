using Dak.Core.Detection;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Search;
using Lane = System.Numerics.Vector<double>;

namespace Dak.Core.Adaptive;

/// <summary>
/// A step in a small share of very many columns is lost in their pool, and no one of them stands out from so many. It
/// shows in the number of columns that jump at its row, beside that number at the other rows.
/// </summary>
internal static class JumpCounts
{
    // A column jumps where two rows lie so many of its mean differences beyond both of the two before.
    private const double Jump = 3;

    // If so many times the usual number are nudged too, the columns share the move, and it is the pool's to judge.
    private const double Nudge = 0.5, Shared = 1.5;

    // The highest count is judged by so many below it, as their tail is long where columns move together.
    private const int Tail = 12;

    // Its share of the level.
    private const double Share = 0.05;

    // Columns go through in strips that fit the cache.
    private const int Strip = 512;

    /// <summary>The row of the highest count, if that stands out. In scratch memory.</summary>
    public static Findings Find(Call call, in History history, int rows, double alpha)
    {
        var found = new Findings(call.Scratch, rows);
        Span<double> logs = call.Scratch.Take<double>(rows).Span, nudged = call.Scratch.Take<double>(rows).Span;
        if (call.Failed)
        {
            return found;
        }

        for (int first = 0; first < history[0].Length; first += Strip)
        {
            Count(history, first, Math.Min(Strip, history[0].Length - first), logs, nudged);
        }

        // Counts under a dozen are mostly chance, and tie.
        foreach (ref double count in logs)
        {
            count = PortableMath.Log(count + Tail);
        }

        // In an exponential tail, the k-th spacing from the top times k is exponential too (Renyi).
        int row = Order.FirstMaximum(logs), tail = Math.Min(Tail, rows / 2);
        double highest = logs[row], gap = highest - Order.Largest(logs, 2), others = 0.01 * tail;
        for (int k = 2; k <= tail; k++)
        {
            others += k * (Order.Largest(logs, k) - Order.Largest(logs, k + 1));
        }

        double evidence = (tail - 1) * PortableMath.Log(1 + gap / others) + PortableMath.Log(Share);
        if (Finding.PValueOf(evidence) <= alpha && nudged[row] <= Shared * Order.Median(nudged))
        {
            found.Add(Finding.WithEvidence(new Located(row, row, row), evidence, ChangeKind.Level));
        }

        return found;
    }

    // Adds those of some columns. Comparisons with a missing value are false.
    private static void Count(in History history, int first, int columns, Span<double> counts, Span<double> nudged)
    {
        int rows = counts.Length, oldest = history.Count - rows, width = (columns + Lane.Count - 1) / Lane.Count;
        Span<Lane> usual = stackalloc Lane[width], recent = stackalloc Lane[4 * width];
        FillMeanDifferences(history, oldest, first, columns, usual);
        MemoryMarshal.Cast<Lane, double>(recent).Fill(double.NaN);
        for (int t = 0; t < rows; t++)
        {
            Span<Lane> a = recent.Slice((t + 1) % 4 * width, width), b = recent.Slice((t + 2) % 4 * width, width);
            Span<Lane> c = recent.Slice((t + 3) % 4 * width, width), d = recent.Slice(t % 4 * width, width);
            history[oldest + t].Slice(first, columns).CopyTo(MemoryMarshal.Cast<Lane, double>(d));
            Vector<long> jumps = default, nudges = default;
            for (int k = 0; k < width; k++)
            {
                Lane rise = Vector.Min(c[k], d[k]) - Vector.Max(a[k], b[k]);
                Lane fall = Vector.Min(a[k], b[k]) - Vector.Max(c[k], d[k]);
                jumps -= Vector.GreaterThan(Vector.Max(rise, fall), usual[k] * Jump);
                nudges -= Vector.GreaterThan(Vector.Max(rise, fall), usual[k] * Nudge);
            }

            counts[Math.Max(t - 1, 0)] += Vector.Sum(jumps);
            nudged[Math.Max(t - 1, 0)] += Vector.Sum(nudges);
        }
    }

    private static void FillMeanDifferences(in History history, int oldest, int first, int columns, Span<Lane> means)
    {
        Span<Lane> pairs = stackalloc Lane[means.Length], last = stackalloc Lane[means.Length];
        Span<Lane> row = stackalloc Lane[means.Length];
        means.Clear();
        pairs.Clear();
        row.Fill(new Lane(double.NaN));
        last.Fill(new Lane(double.NaN));
        for (int t = oldest; t < history.Count; t++)
        {
            history[t].Slice(first, columns).CopyTo(MemoryMarshal.Cast<Lane, double>(row));
            for (int k = 0; k < means.Length; k++)
            {
                Lane size = Vector.Abs(row[k] - last[k]);
                means[k] += Vector.ConditionalSelect(Vector.Equals(size, size), size, Lane.Zero);
                pairs[k] += Vector.ConditionalSelect(Vector.Equals(size, size), Lane.One, Lane.Zero);
                last[k] = row[k];
            }
        }

        for (int k = 0; k < means.Length; k++)
        {
            means[k] /= pairs[k];
        }
    }
}
