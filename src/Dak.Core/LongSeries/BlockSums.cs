using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>A series' count, sum and sum of squares, in blocks that double. Rows that fill no block drop out.</summary>
internal unsafe struct BlockSums(Allocator memory, int capacity)
{
    private readonly Block<float> counts = memory.Take<float>(capacity + Scores.Slack);
    private readonly Block<float> sums = memory.Take<float>(capacity + Scores.Slack);
    private readonly Block<float> squares = memory.Take<float>(capacity + Scores.Slack);

    public int Length { get; private set; }

    public int BlockRows { get; private set; }

    /// <summary>Starts from blocks of one row. The series must have <see cref="Scores.Slack"/> after it.</summary>
    public void Load(ReadOnlySpan<float> series)
    {
        Length = series.Length;
        BlockRows = 1;
        fixed (float* values = series)
        {
            for (int k = 0; k < series.Length; k += Vector<float>.Count)
            {
                Vector<float> next = Vector.Load(values + k), value = Floats.OrZero(next);
                Observed(next).Store(counts.Data + k);
                value.Store(sums.Data + k);
                (value * value).Store(squares.Data + k);
            }
        }
    }

    /// <summary>As <see cref="Load"/> and then <see cref="Double"/>, in half the capacity.</summary>
    public void LoadPairs(ReadOnlySpan<float> series)
    {
        Length = series.Length / 2;
        BlockRows = 2;
        fixed (float* values = series)
        {
            for (int k = 0, lanes = Vector<float>.Count, length = Length; k < length; k += lanes)
            {
                Vector<float> first = Vector.Load(values + 2 * k), second = Vector.Load(values + 2 * k + lanes);
                Floats.AddPairs(Observed(first), Observed(second)).Store(counts.Data + k);
                first = Floats.OrZero(first);
                second = Floats.OrZero(second);
                Floats.AddPairs(first, second).Store(sums.Data + k);
                Floats.AddPairs(first * first, second * second).Store(squares.Data + k);
            }
        }
    }

    public void Double()
    {
        Length /= 2;
        BlockRows *= 2;
        AddPairs(counts.Data);
        AddPairs(sums.Data);
        AddPairs(squares.Data);
    }

    /// <summary>The moments of so many blocks from the first, and in each further lane from one block later.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Stretches From(int first, int blocks)
    {
        Vector<float> count = default, sum = default, square = default;
        for (int k = first; k < first + blocks; k++)
        {
            count += Vector.Load(counts.Data + k);
            sum += Vector.Load(sums.Data + k);
            square += Vector.Load(squares.Data + k);
        }

        return new Stretches(count, sum, square);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Observed(Vector<float> values) =>
        Vector.AndNot(Vector<float>.One, Vector.IsNaN(values));

    private readonly void AddPairs(float* values)
    {
        for (int k = 0, lanes = Vector<float>.Count, length = Length; k < length; k += lanes)
        {
            Floats.AddPairs(Vector.Load(values + 2 * k), Vector.Load(values + 2 * k + lanes)).Store(values + k);
        }
    }
}

/// <summary>The moments of a stretch of rows in each lane. One with no value gives NaN.</summary>
internal readonly record struct Stretches(Vector<float> Count, Vector<float> Sum, Vector<float> Squares)
{
    /// <summary>(mean after - mean before) sqrt(n1 n2 / n), squared.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Energy(in Stretches before, in Stretches after)
    {
        Vector<float> gap = after.Sum * before.Count - before.Sum * after.Count;
        return gap * gap / (before.Count * after.Count * (before.Count + after.Count));
    }

    /// <summary>Its root, with the sign of the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Contrast(in Stretches before, in Stretches after) =>
        (after.Sum * before.Count - before.Sum * after.Count)
        / Vector.SquareRoot(before.Count * after.Count * (before.Count + after.Count));

    /// <summary>That of the two together. Rounding cannot make it small beside the squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Variance(in Stretches before, in Stretches after)
    {
        Vector<float> n = before.Count + after.Count, sum = before.Sum + after.Sum;
        return ((before.Squares + after.Squares) * (1 + Moments.Cancelled) * n - sum * sum)
            / (n * (n - Vector<float>.One));
    }
}
