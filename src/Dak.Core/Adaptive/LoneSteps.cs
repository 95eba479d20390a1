using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>
/// A recent step in each column by itself, in its values and against its own noise. Ranks could not tell a large step
/// in one column from a small one. With innovations e and memory r, a step of 1 adds 1 to the first e and 1 - r to the
/// others, and z is the least-squares fit of that pattern. The z of the spread is Fisher's, from the sum of e^2.
/// </summary>
internal readonly struct LoneSteps
{
    /// <summary>The fewest values from which a column's noise is learnt.</summary>
    public const int LeastKnown = 5;

    // A column with gaps needs half of the rows, or so many. Just back from a gap, it would hide its drift.
    private const int Enough = 24;

    // No value departs by more deviations than this, and no squared innovation counts for more than that.
    private const double Farthest = 1e6, MostSquare = 12;

    // A column that was constant departs by so many. It may only have flickered, and must not outrank real steps.
    private const double FromConstant = 6;

    // After so many rows without a value, nothing of the last one is left.
    private const int Forgotten = 256;

    /// <summary>For each reach.</summary>
    public readonly Block<Suspects> Levels, Spreads;

    /// <summary>In scratch memory. The noise is that of the rows before the longest reach.</summary>
    /// <param name="reaches">In order.</param>
    /// <param name="most">How many suspects are kept of each sort.</param>
    public LoneSteps(Call call, in ValueRows values, long first, long end, ReadOnlySpan<int> reaches, int most)
    {
        int leastKnown = Math.Clamp((values.Rows - reaches[^1]) / 2, LeastKnown, Enough);
        Levels = call.Scratch.Take<Suspects>(reaches.Length);
        Spreads = call.Scratch.Take<Suspects>(reaches.Length);
        for (int scale = 0; scale < reaches.Length; scale++)
        {
            Levels[scale] = new Suspects(call.Scratch, most, isSpread: false, leastKnown);
            Spreads[scale] = new Suspects(call.Scratch, most, isSpread: true, leastKnown);
        }

        Span<Innovation> newest = call.Scratch.Take<Innovation>(reaches[^1]).Span;
        for (long column = first; column < end; column += Vector<double>.Count)
        {
            var noise = ColumnNoise.Of(values, column, values.Rows - newest.Length);
            Filter(values, column, noise, newest);
            Offer(newest, reaches, column, (int)Math.Min(Vector<double>.Count, end - column), noise);
        }
    }

    /// <summary>|z| of one series at one reach.</summary>
    /// <param name="unknown">The newest rows, from which its noise is not learnt.</param>
    public static double Size(Call call, in ValueRows series, int reach, int unknown, bool ofSpread)
    {
        using ScratchScope scope = call.Scope();
        var steps = new LoneSteps(call, series, 0, 1, reach < unknown ? [reach, unknown] : [reach], most: 1);
        return (ofSpread ? steps.Spreads : steps.Levels)[0].Leading.Strengths is [double size] ? size : 0;
    }

    // After a gap a value is predicted from further back, with less of the memory and more variance.
    private static void Filter(in ValueRows values, long column, in ColumnNoise noise, Span<Innovation> newest)
    {
        Vector<double> one = Vector<double>.One, last = default, carried = default;
        Vector<double> perDeviation = one / noise.Deviation, perInnovation = one / noise.Innovation;
        Vector<double> unexplained = one - noise.Memory * noise.Memory;
        Vector<double> farthest = Vector.ConditionalSelect(
            ColumnNoise.Is(noise.Deviation, default), new Vector<double>(FromConstant), new Vector<double>(Farthest));
        for (int k = -1; k < newest.Length; k++)
        {
            int row = values.Rows - newest.Length + k;
            values.Prefetch(row, column);
            Vector<double> raw = values.InLanes(row, column), has = ColumnNoise.Is(raw, raw);
            Vector<double> value = ColumnNoise.Within((raw - noise.Mean) * perDeviation, farthest);
            value &= ColumnNoise.Is(value, value);
            if (k >= 0)
            {
                for (long missed = Math.Min(values.Span(row), Forgotten); missed > 1; missed--)
                {
                    carried *= noise.Memory;
                }

                Vector<double> weight = unexplained / (one - carried * carried);
                newest[k] = new Innovation((value - carried * last) * perInnovation, weight & has, carried, has);
            }

            last = Vector.ConditionalSelect(has, value, last);
            carried = Vector.ConditionalSelect(has, one, carried) * noise.Memory;
        }
    }

    private void Offer(
        ReadOnlySpan<Innovation> newest, ReadOnlySpan<int> reaches, long column, int lanes, in ColumnNoise noise)
    {
        Vector<double> one = Vector<double>.One, fit = default, length = default, count = default, squares = default;
        Vector<double> fitOfFirst = default, lengthOfFirst = default;
        for (int reach = 1, scale = 0; scale < reaches.Length; reach++)
        {
            ref readonly Innovation e = ref newest[^reach];
            Vector<double> weighted = e.Value * e.Weight, later = one - e.Carried;
            fit += later * weighted;
            length += later * later * e.Weight;
            count += one & e.IsPresent;
            squares += Vector.MinNative(e.Value * weighted, new Vector<double>(MostSquare));

            // The earliest value since the step shows all of it.
            fitOfFirst = Vector.ConditionalSelect(e.IsPresent, e.Carried * weighted, fitOfFirst);
            lengthOfFirst = Vector.ConditionalSelect(e.IsPresent, (one - later * later) * e.Weight, lengthOfFirst);
            if (reach == reaches[scale])
            {
                Vector<double> forBaseline = Vector.SquareRoot(noise.Count / (noise.Count + count));
                Vector<double> level = (fit + fitOfFirst) / Vector.SquareRoot(length + lengthOfFirst);
                Vector<double> spread = Vector.SquareRoot(squares * 2) - Vector.SquareRoot(count * 2 - one);
                Levels[scale].Offer(level * forBaseline, column, lanes, noise);
                Spreads[scale++].Offer(spread * forBaseline, column, lanes, noise);
            }
        }
    }

    private readonly record struct Innovation(
        Vector<double> Value, Vector<double> Weight, Vector<double> Carried, Vector<double> IsPresent);
}
