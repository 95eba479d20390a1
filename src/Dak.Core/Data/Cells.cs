using Dak.Core.Platform;

namespace Dak.Core.Data;

/// <summary>One row of a stream, as doubles.</summary>
internal static class Cells
{
    /// <summary>Copies a row, or refuses it.</summary>
    /// <param name="places">Where each column goes, if not to its own place. The other places are missing.</param>
    public static unsafe void Stage(
        Call call, in MatrixView x, long row, ReadOnlySpan<int> places, NanPolicy policy, Block<double> target)
    {
        bool isExact = true;
        if (!places.IsEmpty)
        {
            target.Span.Fill(double.NaN);
            for (int column = 0; column < places.Length; column++)
            {
                isExact &= x.SliceRows(row, 1).SliceColumns(column, 1).CopyTo(target.Data + places[column], 0);
            }
        }
        else if (x.Type == ElementType.Float64 && x.ColumnStride == sizeof(double))
        {
            NativeMemory.Copy(x.At(row, 0), target.Data, (nuint)(x.Columns * sizeof(double)));
        }
        else
        {
            isExact = x.SliceRows(row, 1).CopyTo(target.Data, 0);
        }

        if (!isExact)
        {
            CellErrors.RefuseInexact(call, row);
        }

        long gap = policy == NanPolicy.Raise ? FirstGap(target) : target.Length;
        if (gap < target.Length)
        {
            CellErrors.RefuseMissing(call, row, places.IsEmpty ? gap : places.IndexOf((int)gap));
        }
    }

    public static bool AreMissing(ReadOnlySpan<double> row) => !row.ContainsAnyExcept(double.NaN);

    /// <summary>A whole number under 2^53 that tells one row from another (FNV-1a, a value at a time).</summary>
    public static long Fingerprint(ReadOnlySpan<double> row)
    {
        ulong hash = 0xCBF2_9CE4_8422_2325;
        foreach (double value in row)
        {
            ulong bits = double.IsNaN(value) ? 1 : BitConverter.DoubleToUInt64Bits(value + 0.0);
            hash = (hash ^ bits ^ (bits >> 32)) * 0x100_0000_01B3;
        }

        return (long)((hash ^ (hash >> 53)) & ((1UL << 53) - 1));
    }

    // The row's length if there is none.
    private static unsafe long FirstGap(Block<double> row)
    {
        long k = 0;
        while (k + Vector<double>.Count <= row.Length
            && Vector.EqualsAll(Vector.Load(row.Data + k), Vector.Load(row.Data + k)))
        {
            k += Vector<double>.Count;
        }

        while (k < row.Length && !double.IsNaN(row[k]))
        {
            k++;
        }

        return k;
    }
}
