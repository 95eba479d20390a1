using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Detection;

/// <summary>The columns whose slopes change most at a split.</summary>
internal static class ChangedSlopes
{
    /// <summary>
    /// In scratch memory. A column's strength is the share of its variance about one straight line that a bend at the
    /// split explains.
    /// </summary>
    public static Leaders<long> Strongest(Call call, in MatrixView x, int split, int most)
    {
        var leaders = new Leaders<long>(call.Scratch, most);
        using ScratchScope scope = call.Scope();
        var work = new Matrix(call.Scratch, 3, (int)x.Rows);
        for (long column = 0; column < x.Columns && call.Continues(0); column++)
        {
            int count = 0;
            for (int row = 0; row < x.Rows; row++)
            {
                work[0][count] = row;
                work[1][count] = Math.Max(0, row - split);
                work[2][count] = x.Value(row, column);
                count += double.IsFinite(work[2][count]) ? 1 : 0;
            }

            // Gram and Schmidt, on the line, the bend and the values.
            for (int k = 0; k < work.Count && count >= Limits.MinRows; k++)
            {
                Span<double> own = work[k][..count];
                Vectors.Shift(own, -Sides.Mean(own));
                Vectors.Normalize(own);
                Vectors.Add(own, k == 0 ? 0 : -Vectors.Dot(own, work[0]), work[0]);
                Vectors.Scale(own, Vectors.Normalize(own, 1e-9) > 0 ? 1 : 0);
            }

            double score = count < Limits.MinRows ? 0 : Arithmetic.Square(Vectors.Dot(work[1][..count], work[2]));
            leaders.Offer(column, score);
        }

        return leaders;
    }
}
