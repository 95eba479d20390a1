using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Scan;

/// <summary>
/// The paper's view: the rank distances D of a run of rows, U-centred in exact integers.
/// (N-1)(N-2) A(i,j) = (N-1)(N-2) D(i,j) - offset(i) - offset(j), with offset = (N-1) row sum - the sum over pairs.
/// </summary>
internal struct CentredDistances(Allocator memory, int capacity) : IPairView
{
    private readonly Block<Int128> offsets = memory.Take<Int128>(capacity);
    private readonly Block<Int128> withEarlier = memory.Take<Int128>(capacity);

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

    /// <summary>The exact sum of <see cref="Centred"/> between row i and the rows before it.</summary>
    public readonly Int128 SumWithEarlier(int i) => withEarlier[i];

    public readonly double Coverage(int i, int j) => Sums.Coverage(Run.First + i, Run.First + j);

    private readonly ReadOnlySpan<long> Before(int i) => Sums.Before(Run.First + i)[Run.First..];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly double Centre(long sum, int i, int j, long multiple) =>
        Arithmetic.ToDouble(Math.BigMul(sum, multiple) - offsets[i] - offsets[j]);

    private readonly void FindOffsets()
    {
        Span<Int128> rowSums = offsets.Slice(0, Rows);
        Int128 total = 0;
        for (int i = 0; i < rowSums.Length; i++)
        {
            ReadOnlySpan<long> row = Before(i);
            Int128 sum = 0;
            for (int j = 0; j < row.Length; j++)
            {
                sum += row[j];
                rowSums[j] += row[j];
            }

            rowSums[i] = sum;
            withEarlier[i] = sum;
            total += sum;
        }

        Int128 earlierOffsets = 0;
        for (int i = 0; i < rowSums.Length; i++)
        {
            offsets[i] = rowSums[i] * (Rows - 1) - total;
            withEarlier[i] = withEarlier[i] * Multiple - offsets[i] * i - earlierOffsets;
            earlierOffsets += offsets[i];
        }
    }

    private readonly double SumOfSquares()
    {
        long multiple = Multiple;
        double squares = 0;
        for (int i = 1; i < Rows; i++)
        {
            ReadOnlySpan<long> row = Before(i);
            for (int j = 0; j < row.Length; j++)
            {
                squares += Arithmetic.Square(Centre(row[j], i, j, multiple));
            }
        }

        return squares;
    }
}
