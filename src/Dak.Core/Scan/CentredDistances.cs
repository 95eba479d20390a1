using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Scan;

/// <summary>
/// The paper's view: the rank distances D of a run of rows, U-centred in exact integers.
/// (N-1)(N-2) A(i,j) = (N-1)(N-2) D(i,j) - offset(i) - offset(j), with offset = (N-1) row sum - the sum over pairs.
/// </summary>
internal unsafe struct CentredDistances(Allocator memory, int capacity) : IPairView
{
    private readonly Block<Int128> withEarlier = memory.Take<Int128>(capacity);

    // An offset is quotient x (N-1)(N-2) + remainder, so that centring a pair needs no integer wider than a long.
    private readonly Block<long> quotients = memory.Take<long>(capacity), remainders = memory.Take<long>(capacity);
    private readonly Block<double> work = memory.Take<double>(capacity);

    public PairSums Sums { get; private set; }

    public Run Run { get; private set; }

    public readonly int Rows => Run.Rows;

    public readonly double Unit => 1 / (Sums.Divisor * Multiple);

    public double Variance { get; private set; }

    /// <summary>The permutation-whitened scale, sqrt(d V).</summary>
    public readonly double Sigma => Math.Sqrt(Sums.Columns * Variance);

    private readonly long Multiple => (long)(Rows - 1) * (Rows - 2);

    /// <summary>Takes a run of four rows or more. Rows then count from its first.</summary>
    public void Load(in PairSums sums, Run run)
    {
        Sums = sums;
        Run = run;
        FindOffsets();
        Variance = 2 * SumOfSquares() * Unit * Unit / ((double)Rows * (Rows - 3));
    }

    /// <summary>It is a whole number.</summary>
    public readonly double Centred(int i, int j) => Centre(Sums[Run.First + i, Run.First + j], i, j, Multiple);

    public readonly void FillRow(int row, Span<double> earlier)
    {
        ReadOnlySpan<long> sums = Before(row);
        Vector<long> quotient = new(quotients[row]), remainder = new(remainders[row]);
        double multiple = Multiple;
        int j = 0;
        fixed (long* from = sums)
        fixed (double* to = earlier[..row])
        {
            for (; j + Vector<long>.Count <= row; j += Vector<long>.Count)
            {
                Vector<long> whole = Vector.Load(from + j) - quotient - Vector.Load(quotients.Data + j);
                Vector<long> rest = remainder + Vector.Load(remainders.Data + j);
                (Vector.ConvertToDouble(whole) * multiple - Lanes.ToDouble(rest)).Store(to + j);
            }
        }

        for (; j < row; j++)
        {
            earlier[j] = Centre(sums[j], row, j, multiple);
        }
    }

    /// <summary>The exact sum of <see cref="Centred"/> between row i and the rows before it.</summary>
    public readonly Int128 SumWithEarlier(int i) => withEarlier[i];

    private readonly ReadOnlySpan<long> Before(int i) => Sums.Before(Run.First + i)[Run.First..];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly double Centre(long sum, int i, int j, double multiple) =>
        (sum - quotients[i] - quotients[j]) * multiple - (remainders[i] + remainders[j]);

    // A sum of longs is kept in two: that of their high halves, and the whole one as it wraps around.
    private static Int128 Whole(long wrapped, long highs) => ((Int128)highs << 32) + (wrapped - (highs << 32));

    private readonly void FindOffsets()
    {
        Int128 total = 0, earlierOffsets = 0;
        for (int i = 0; i < Rows; i++)
        {
            total += withEarlier[i] = AddToRowSums(i);
        }

        for (int i = 0; i < Rows; i++)
        {
            Int128 offset = Whole(remainders[i], quotients[i]) * (Rows - 1) - total;
            withEarlier[i] = withEarlier[i] * Multiple - offset * i - earlierOffsets;
            earlierOffsets += offset;
            (long quotient, long remainder) = Arithmetic.FloorDivide(offset, Multiple);
            quotients[i] = quotient;
            remainders[i] = remainder;
        }
    }

    // Until the offsets are known, their place holds the two parts of the row sums. Returns the sum of these pairs.
    private readonly Int128 AddToRowSums(int row)
    {
        long* wrapped = remainders.Data, highs = quotients.Data;
        Vector<long> ownWrapped = default, ownHighs = default;
        int j = 0;
        fixed (long* sums = Before(row))
        {
            for (; j + Vector<long>.Count <= row; j += Vector<long>.Count)
            {
                Vector<long> sum = Vector.Load(sums + j), high = sum >> 32;
                (Vector.Load(wrapped + j) + sum).Store(wrapped + j);
                (Vector.Load(highs + j) + high).Store(highs + j);
                ownWrapped += sum;
                ownHighs += high;
            }

            long allWrapped = Vector.Sum(ownWrapped), allHighs = Vector.Sum(ownHighs);
            for (; j < row; j++)
            {
                wrapped[j] += sums[j];
                highs[j] += sums[j] >> 32;
                allWrapped += sums[j];
                allHighs += sums[j] >> 32;
            }

            return Whole(remainders[row] = allWrapped, quotients[row] = allHighs);
        }
    }

    private readonly double SumOfSquares()
    {
        double squares = 0;
        for (int i = 1; i < Rows; i++)
        {
            Span<double> earlier = work.Slice(0, i);
            FillRow(i, earlier);
            squares += Vectors.Dot(earlier, earlier);
        }

        return squares;
    }
}
