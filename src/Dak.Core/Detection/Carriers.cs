using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Detection;

/// <summary>
/// The columns that carry a change, and what they say of it. Each is scored by itself, so the carriers among the
/// carriers of several blocks of columns are those of the whole.
/// </summary>
internal struct Carriers
{
    private const int Most = 5;

    // A column is named if it has this share of the strongest one's strength.
    private const double LeastShare = 0.25;

    // The share of the carriers' strength that gives a change its kind.
    private const double Dominant = 2.0 / 3;

    private Ranking strongest;

    public int Count { get; private set; }

    public readonly long this[int place] => strongest[place].Column;

    public readonly ChangeKind Kind
    {
        get
        {
            double level = 0, spread = 0;
            foreach (Carrier carrier in strongest[..Count])
            {
                level += carrier.Step.Level;
                spread += carrier.Step.Spread;
            }

            return level > Dominant * (level + spread) ? ChangeKind.Level
                : spread > Dominant * (level + spread) ? ChangeKind.Spread
                : ChangeKind.Distribution;
        }
    }

    /// <summary>Their mean <see cref="Separation"/>, or NaN if there are none.</summary>
    public double Size { get; private set; }

    /// <param name="x">The rows between the change's neighbours.</param>
    public static Carriers Of(Call call, in MatrixView x, int split, bool dependent)
    {
        using ScratchScope scope = call.Scope();
        int rows = (int)x.Rows, capacity = RankTile.Capacity(rows, x.Columns);
        var ranker = new TileRanker(call.Scratch, rows, capacity);
        Block<double> scores = call.Scratch.Take<double>(rows);
        Carriers carriers = default;
        for (long first = 0; first < x.Columns && call.Continues((double)first / x.Columns); first += capacity)
        {
            ranker.Rank(x.SliceColumns(first, Math.Min(capacity, x.Columns - first)));
            for (int column = 0; column < ranker.Tile.Width; column++)
            {
                RankScores.Fill(ranker.Tile, column, scores.Span);
                carriers.Offer(new Carrier(first + column, ColumnStep.Of(scores.Span, split, dependent)));
            }
        }

        while (carriers.Count > 1
            && carriers.strongest[carriers.Count - 1].Step.Strength < LeastShare * carriers.strongest[0].Step.Strength)
        {
            carriers.Count--;
        }

        double total = 0;
        for (int place = 0; place < carriers.Count && !call.Failed; place++)
        {
            ranker.Rank(x.SliceColumns(carriers[place], 1));
            total += Separation(call, ranker.Tile, split);
        }

        carriers.Size = carriers.Count == 0 ? double.NaN : total / carriers.Count;
        return carriers;
    }

    // The root mean square gap between the two sides' distribution functions, over what it is when they do not overlap.
    // For a shift it is close to |P(after > before) - P(after < before)|.
    private static double Separation(Call call, in RankTile tile, int split)
    {
        using ScratchScope scope = call.Scope();
        var counts = new Matrix(call.Scratch, 2, tile.Rows + 1);
        if (call.Failed)
        {
            return 0;
        }

        for (int row = 0; row < tile.Rows; row++)
        {
            counts[row < split ? 0 : 1][tile[row, 0].Upper]++;
        }

        Span<double> before = counts[0][1..], after = counts[1][1..];
        double m = Vectors.Sum(before), n = Vectors.Sum(after), gap = 0, integral = 0;
        for (int rank = 0; rank < before.Length; rank++)
        {
            // The gap moves in a straight line across a group of ties.
            double next = gap + before[rank] / m - after[rank] / n;
            integral += (before[rank] + after[rank]) / (m + n) * (gap * gap + gap * next + next * next) / 3;
            gap = next;
        }

        return Math.Min(1, Math.Sqrt(3 * integral));
    }

    // Of equally strong columns the earlier stays ahead.
    private void Offer(Carrier carrier)
    {
        int place = Count;
        while (place > 0 && carrier.Step.Strength > strongest[place - 1].Step.Strength)
        {
            place--;
        }

        if (place < Most && carrier.Step.Strength > 0)
        {
            strongest[place..^1].CopyTo(strongest[(place + 1)..]);
            strongest[place] = carrier;
            Count = Math.Min(Count + 1, Most);
        }
    }

    private readonly record struct Carrier(long Column, ColumnStep Step);

    [InlineArray(Most)]
    private struct Ranking
    {
        private Carrier first;
    }
}
