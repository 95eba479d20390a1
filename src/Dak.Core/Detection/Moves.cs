using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.Detection;

/// <summary>
/// The log of the size of each row's move from the row before, or NaN where it has none. Moves forget slow drift, so
/// they show a change of spread or of dependence in dependent rows as the rows themselves do in independent ones.
/// </summary>
internal readonly struct Moves
{
    /// <summary>All of each move, and the part that the columns do not share.</summary>
    public readonly Block<double> Whole, Own;

    /// <summary>In scratch memory.</summary>
    /// <param name="present">Counted from the run's first row.</param>
    public Moves(Call call, in PairSums sums, Run run, PresentRows present)
    {
        Whole = call.Scratch.Take<double>(run.Rows);
        Own = call.Scratch.Take<double>(run.Rows);
        Whole.Span.Fill(double.NaN);
        Own.Span.Fill(double.NaN);

        using ScratchScope scope = call.Scope();
        RunGram gram = RunGram.OfMoves(call, sums, run.First, present);
        LeadingEigenpairs leading = CappedSpectrum.Directions(call, gram, sums.Columns);
        Block<double> own = CappedSpectrum.OwnSpreads(call, gram, leading, sums.Columns);
        for (int move = 0; move < own.Length && gram.MeanSpread > 0; move++)
        {
            int row = present[move + 1];
            if (present.Has(row - 1))
            {
                Whole[row] = PortableMath.Log(Math.Max(0, gram.Spreads[move]) + ValueMoves.Slack * gram.MeanSpread);
                Own[row] = PortableMath.Log(Math.Max(0, own[move]) + ValueMoves.Slack * gram.MeanSpread);
            }
        }
    }

    /// <summary>Columns that come to move together move less on their own, and as much in all.</summary>
    public ChangeKind KindOf(Run before, Run after)
    {
        double own = Mean(Own, after) - Mean(Own, before), whole = Mean(Whole, after) - Mean(Whole, before);
        return whole * own < own * own / 2 ? ChangeKind.Dependence : ChangeKind.Spread;
    }

    public bool ValuesAgree(Call call, in MatrixView x, Run before, Run after) =>
        ValueMoves.Confirm(call, x, before, after, Mean(Whole, after) - Mean(Whole, before));

    private static double Mean(Block<double> sizes, Run run)
    {
        double total = 0, count = 0;
        foreach (double size in sizes.Slice(run.First, run.Rows))
        {
            total += double.IsNaN(size) ? 0 : size;
            count += double.IsNaN(size) ? 0 : 1;
        }

        return total / count;
    }
}
