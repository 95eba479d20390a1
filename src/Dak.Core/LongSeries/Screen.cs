using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>A place where dependent rows may step, between windows of some width.</summary>
/// <param name="Only">The series that steps, if it is not all of them together.</param>
/// <param name="Strength">Its z over the least that makes a suspect.</param>
internal readonly record struct Suspect(int Location, int? Only, double Strength);

/// <summary>
/// Fitting noise is slow, so narrow windows are first compared with their neighbours: a contrast between two windows is
/// suspect if it is far from the contrasts of the same width around it. In scratch memory.
/// </summary>
internal readonly unsafe struct Screen
{
    /// <summary>A window has up to this many blocks.</summary>
    public const int Side = 4;

    // Contrasts are compared within three tiles of so many.
    private const int Tile = 64;

    // In standard deviations. A step that the noise does not explain needs about 6.5.
    private const double Bar = 5;

    private readonly int rows, count;

    // For each width in turn, by place: the sum over the series of z^2, the largest, and whose it is.
    private readonly Block<float> totals, strongest;
    private readonly Block<int> leaders;

    /// <param name="widths">How many widths there are. They double from one row.</param>
    public Screen(Call call, in Subject subject, int widths)
    {
        rows = subject.Features.Rows;
        count = subject.Count;
        long length = Start(widths) + Scores.Slack;
        strongest = call.Scratch.Take<float>(length);
        totals = call.Scratch.Take<float>(count > 1 ? length : 0);
        leaders = call.Scratch.Take<int>(count > 1 ? length : 0);

        using ScratchScope scope = call.Scope();
        var blocks = new BlockSums(call.Scratch, rows);
        Block<float> room = call.Scratch.Take<float>(rows + Scores.Slack);
        for (int number = 0; number < count && !call.Failed; number++)
        {
            blocks.Load(subject.Features.Read(subject[number], Run.All(rows), room));
            for (int width = 0; width < widths && call.Continues(0); width++)
            {
                if (blocks.BlockRows < BlockRows(width))
                {
                    blocks.Double();
                }

                Contrast(blocks, width, room.Data);
                Standardize(call, room.Slice(0, Places(width)));
                Record(number, room.Data, Start(width), Places(width));
            }
        }

        for (int width = 0; width < widths && count > 1 && !call.Failed; width++)
        {
            // The root of a chi-square is nearly normal.
            Span<float> own = totals.Slice(Start(width), Places(width));
            foreach (ref float total in own)
            {
                total = total > 0 ? MathF.Sqrt(total) : float.NaN;
            }

            Standardize(call, own);
        }
    }

    public static int BlockRows(int width) => Math.Max(1, (1 << width) / Side);

    /// <summary>Those that are stronger than their neighbours, the strongest first. In scratch memory.</summary>
    public Block<Suspect> Suspects(Call call, int width)
    {
        int found = Find(width, []);
        Block<Suspect> inOrder = call.Scratch.Take<Suspect>(found), suspects = call.Scratch.Take<Suspect>(found);
        Block<double> strengths = call.Scratch.Take<double>(found);
        var sorter = new ColumnSorter(call.Scratch, found);
        if (call.Failed)
        {
            return default;
        }

        Find(width, suspects.Span);
        for (int k = 0; k < found; k++)
        {
            strengths[k] = suspects[k].Strength;
        }

        SortedRows sorted = sorter.Sort(MatrixView.OfColumn(strengths));
        for (int place = 0; place < found; place++)
        {
            inOrder[found - 1 - place] = suspects[sorted[place]];
        }

        return inOrder;
    }

    private static int BlocksOf(int width) => Math.Min(Side, 1 << width);

    // To deviations from the mean of the tiles around, in units of their mean size, as a normal law would scale it.
    private static void Standardize(Call call, Span<float> values)
    {
        using ScratchScope scope = call.Scope();
        Block<Moments> tiles = call.Scratch.Take<Moments>((values.Length + Tile - 1) / Tile);
        Span<float> sizes = stackalloc float[Tile];
        for (int tile = 0; tile < tiles.Length; tile++)
        {
            Span<float> own = values[(tile * Tile)..Math.Min(values.Length, (tile + 1) * Tile)];
            Floats.Rescale(own, (float)Moments.Of(own).Mean, 1);
            Floats.Sizes(own, sizes);
            tiles[tile] = Moments.Of(sizes[..own.Length]);
        }

        for (int tile = 0; tile < tiles.Length; tile++)
        {
            Moments around = tiles[Math.Max(0, tile - 1)] + tiles[tile] + tiles[Math.Min(tiles.Length - 1, tile + 1)];
            double scale = around.Count >= Tile / 2 && around.Sum > 0 ? Math.Sqrt(2 / Math.PI) / around.Mean : 0;
            Floats.Rescale(values[(tile * Tile)..Math.Min(values.Length, (tile + 1) * Tile)], 0, (float)scale);
        }
    }

    private int Places(int width) => rows / BlockRows(width) - 2 * BlocksOf(width) + 1;

    private long Start(int width) => width == 0 ? 0 : Start(width - 1) + Places(width - 1) + Scores.Slack;

    private void Contrast(in BlockSums blocks, int width, float* contrasts)
    {
        for (int place = 0, side = BlocksOf(width), end = Places(width); place < end; place += Vector<float>.Count)
        {
            Stretches.Contrast(blocks.From(place, side), blocks.From(place + side, side)).Store(contrasts + place);
        }
    }

    private void Record(int number, float* scores, long start, int places)
    {
        for (long at = start; at < start + places; at += Vector<float>.Count, scores += Vector<float>.Count)
        {
            Vector<float> z = Floats.OrZero(Vector.Load(scores)), square = z * z;
            Vector<float> best = Vector.Load(strongest.Data + at);
            Vector.MaxNative(best, square).Store(strongest.Data + at);
            if (count > 1)
            {
                (Vector.Load(totals.Data + at) + square).Store(totals.Data + at);
                Vector.ConditionalSelect(Vector.GreaterThan(square, best), new(number), Vector.Load(leaders.Data + at))
                    .Store(leaders.Data + at);
            }
        }
    }

    // Returns their number, and writes them if there is room.
    private int Find(int width, Span<Suspect> suspects)
    {
        int found = 0;
        if (count > 1)
        {
            Find(width, totals.Slice(Start(width), Places(width)), Bar, areJoint: true, suspects, ref found);
        }

        // The scale is estimated, so z has the tails of Student's t, and many series cost more than 2 log(count).
        double forOne = Bar * Bar + 3 * PortableMath.Log(count);
        Find(width, strongest.Slice(Start(width), Places(width)), forOne, areJoint: false, suspects, ref found);
        return found;
    }

    private void Find(
        int width, ReadOnlySpan<float> scores, double bar, bool areJoint, Span<Suspect> suspects, ref int found)
    {
        for (int place = 0; place < scores.Length; place++)
        {
            if (scores[place] > bar && Floats.IsPeak(scores, place, Side) && ++found <= suspects.Length)
            {
                suspects[found - 1] = new Suspect(
                    (place + BlocksOf(width)) * BlockRows(width),
                    areJoint || count == 1 ? null : leaders[Start(width) + place],
                    areJoint ? scores[place] / bar : Math.Sqrt(scores[place] / bar));
            }
        }
    }
}
