using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Platform;

namespace Dak.Core.Scan;

/// <summary>What an offline method runs on: a matrix, or the sums in an accumulator.</summary>
internal readonly struct Source
{
    public readonly MatrixView Matrix;

    /// <summary>Its sums are shared, and must not be written to.</summary>
    public readonly Accumulation Accumulation;

    public readonly bool IsAccumulated;

    public Source(in MatrixView matrix) => Matrix = matrix;

    public Source(in Accumulation accumulation)
    {
        Accumulation = accumulation;
        IsAccumulated = true;
    }

    public int Rows => IsAccumulated ? Accumulation.Sums.Rows : (int)Matrix.Rows;

    /// <summary>The pair sums, with their gaps assessed. An accumulator's were made under its own rules.</summary>
    public PairSums Sum(Call call, RankRules rules)
    {
        if (call.Failed)
        {
            return default;
        }

        if (!IsAccumulated)
        {
            return GapPattern.Assess(call, ColumnPass.Sum(call, Matrix, rules));
        }

        PairSums sums = Accumulation.Sums;
        return Accumulation.GapsAreUnknown ? sums with { Lost = default } : GapPattern.Assess(call, sums);
    }
}
