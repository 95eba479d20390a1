using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>
/// In a column with missing values, observed pairs keep their rank distance. A pair with a missing member gets
/// a(i) + a(j), the additive fit to the observed distances. The scan removes every additive term, so this is U-centring
/// over the observed rows: a gap carries no evidence, wherever gaps fall. Each column has a vector lane to itself.
/// </summary>
internal readonly unsafe struct AdditiveFit(Allocator memory, int rows, Ties ties)
{
    private readonly Block<Vector<int>> terms = memory.Take<Vector<int>>(rows + 2);

    /// <summary>a(i), in the units of the pair sums. It is 0 in a column that is not used.</summary>
    public Vector<int> this[int row] => terms.Data[row];

    /// <summary>That of a missing row, which is half the mean distance.</summary>
    public Vector<int> Mean => terms.Data[rows];

    /// <summary>The columns with four values or more. Fewer leave nothing after centring.</summary>
    public Vector<int> IsUsed => terms.Data[rows + 1];

    /// <summary>Fits the vector of columns that starts at this one.</summary>
    public void Load(in RankTile tile, int column)
    {
        if (rows <= RankTile.ByteRows)
        {
            Load<byte>(tile, column);
        }
        else
        {
            Load<ushort>(tile, column);
        }
    }

    /// <summary>
    /// What a row's pair with a missing row lacks, when the missing rank is read as zero: a(i) less the row's distance
    /// from zero, and the mean. Two missing rows get the mean from each.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Correction<TRank>(RankTile tile, int row, int column) where TRank : unmanaged
    {
        Vector<int> lower = Lanes.Widen(tile.Lower<TRank>(row) + column);
        Vector<int> upper = Lanes.Widen(tile.Upper<TRank>(row) + column);
        Vector<int> fromZero = (lower + (ties == Ties.Strict ? lower : upper)) * (int)PairSums.PerDoubledRank;
        return Mean + ((this[row] - fromZero) & Vector.GreaterThan(upper, Vector<int>.Zero) & IsUsed);
    }

    private void Load<TRank>(RankTile tile, int column) where TRank : unmanaged
    {
        Vector<int>* term = terms.Data;
        Vector<int> m = default, strict = new(ties == Ties.Strict ? -1 : 0), tied = default;
        for (int i = 0; i < tile.Rows; i++)
        {
            m = Vector.Max(m, Lanes.Widen(tile.Upper<TRank>(i) + column));
        }

        // Row sums in closed form; the strict kernel takes both tie counts off each unequal pair.
        Vector<long> evenTotal = default, oddTotal = default;
        for (int i = 0; i < tile.Rows; i++)
        {
            Vector<int> l = Lanes.Widen(tile.Lower<TRank>(i) + column), u = Lanes.Widen(tile.Upper<TRank>(i) + column);
            Vector<int> same = (u - l) & strict, seen = Vector.GreaterThan(u, Vector<int>.Zero);
            Vector<int> rowSum = term[i] = (l * u + (m - l) * (m - u) - (m - same - same) * same) & seen;
            evenTotal += Lanes.Even(rowSum);
            oddTotal += Lanes.Odd(rowSum);
            tied += same;
        }

        var even = new Line(Lanes.Even(m), evenTotal, Lanes.Even(tied));
        var odd = new Line(Lanes.Odd(m), oddTotal, Lanes.Odd(tied));
        Vector<int> used = term[rows + 1] = Vector.GreaterThanOrEqual(m, new Vector<int>(Limits.MinRows));
        Vector<int> mean = term[rows] = Lanes.Interleave(even.Mean, odd.Mean) & used;
        for (int i = 0; i < tile.Rows; i++)
        {
            Vector<int> own = Lanes.Interleave(even.At(Lanes.Even(term[i])), odd.At(Lanes.Odd(term[i])));
            Vector<int> seen = Vector.GreaterThan(Lanes.Widen(tile.Upper<TRank>(i) + column), Vector<int>.Zero);
            term[i] = Vector.ConditionalSelect(seen, own & used, mean);
        }
    }

    // a(i) = row sum / (m - 2) - total / (2 (m - 1) (m - 2)), rounded to a unit.
    private readonly struct Line
    {
        public readonly Vector<long> Mean;

        private readonly Vector<double> tied, slope, offset;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Line(Vector<long> count, Vector<long> rowSums, Vector<long> ties)
        {
            Vector<double> m = Vector.MaxNative(Lanes.ToDouble(count), new Vector<double>(Limits.MinRows));
            tied = Lanes.ToDouble(ties);
            Vector<double> total = Vector.ConvertToDouble(rowSums) - m * tied, one = Vector<double>.One;
            slope = new Vector<double>(PairSums.PerDoubledRank) / (m - one - one);
            offset = total * slope / (2 * (m - one));
            Mean = Lanes.Round(total * PairSums.PerDoubledRank / (2 * m * (m - one)));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<long> At(Vector<long> rowSum) => Lanes.Round((Lanes.ToDouble(rowSum) - tied) * slope - offset);
    }
}
