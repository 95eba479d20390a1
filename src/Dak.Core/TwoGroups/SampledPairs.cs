using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.TwoGroups;

/// <summary>What a sample of the pairs of rows shows, where there are too many for all.</summary>
/// <param name="Variance">V, in squared doubled ranks. It scales z, and plays no part in the p-value.</param>
/// <param name="SignScore">As <see cref="Diagnostics.SignScore"/> gives it.</param>
internal readonly record struct SampledPairs(double Variance, double SignScore)
{
    private const int Pairs = 1 << 16, MostSigns = 1 << 13;

    public static SampledPairs Of(Call call, in ColumnOrders orders, Ties ties)
    {
        using ScratchScope scope = call.Scope();
        int rows = orders.Rows;
        Block<RankedValue> values = call.Scratch.Take<RankedValue>(rows);
        Block<double> centred = call.Scratch.Take<double>(Pairs);
        Block<double> signs = call.Scratch.Take<double>(Math.Min(MostSigns, rows - 3));
        for (int column = 0; column < orders.Columns && call.Continues(0); column++)
        {
            if (orders[column].Count >= Limits.MinRows)
            {
                Fill(orders[column], ties, values.Span);
                AddCentred(values.Span, centred.Span);
                AddSigns(values.Span, signs.Span);
            }
        }

        int total = 0, count = 0;
        foreach (double sum in signs.Span)
        {
            total += Math.Sign(sum);
            count += sum == 0 ? 0 : 1;
        }

        double variance = Vectors.Dot(centred.Span, centred.Span) / Pairs * (rows - 1) / (rows - 3);
        return new SampledPairs(variance, Diagnostics.SignScore.Standardize(total, count));
    }

    // A missing value has a Fit of NaN.
    private static void Fill(SortedRows sorted, Ties ties, Span<RankedValue> values)
    {
        var column = new RankedColumn(sorted, ties);
        values[..(sorted.Count < values.Length ? values.Length : 0)].Fill(new RankedValue(0, 0, double.NaN));
        for (int lower = 0, upper; lower < sorted.Count; lower = upper)
        {
            upper = sorted.EndOfTie(lower);
            for (int place = lower; place < upper; place++)
            {
                values[sorted[place]] = column.At(lower, upper);
            }
        }
    }

    // Every column has the same pairs.
    private static void AddCentred(ReadOnlySpan<RankedValue> values, Span<double> centred)
    {
        Generator random = Seeds.StartingVector();
        foreach (ref double sum in centred)
        {
            int first = (int)random.Below(values.Length), second = (int)random.Below(values.Length - 1);
            RankedValue a = values[first], b = values[second < first ? second : second + 1];
            sum += double.IsNaN(a.Fit + b.Fit) ? 0 : RankedValue.Distance(a, b) - a.Fit - b.Fit;
        }
    }

    private static void AddSigns(ReadOnlySpan<RankedValue> values, Span<double> signs)
    {
        for (int k = 0; k < signs.Length; k++)
        {
            ReadOnlySpan<RankedValue> four = values.Slice((int)((long)k * (values.Length - 3) / signs.Length), 4);
            if (!double.IsNaN(four[0].Fit + four[1].Fit + four[2].Fit + four[3].Fit))
            {
                signs[k] += RankedValue.Distance(four[0], four[2]) + RankedValue.Distance(four[1], four[3])
                    - RankedValue.Distance(four[0], four[1]) - RankedValue.Distance(four[2], four[3]);
            }
        }
    }
}
