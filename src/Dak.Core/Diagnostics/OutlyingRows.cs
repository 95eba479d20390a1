using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Diagnostics;

/// <summary>
/// One or two rows that dominate the null variance. An order that puts such a row at an end has a large z, so the
/// critical value rises and a change in the other rows goes unseen. A row's energy is its sum of A(i,j)^2.
/// </summary>
/// <param name="Later">The same as the earlier, for one row.</param>
/// <param name="Percent">Their part of V.</param>
internal readonly record struct OutlyingRows(int Earlier, int Later, long Percent)
{
    // A dominant row has this many times the third largest energy, and the dominant rows this share of V.
    private const double EnergyBar = 4, ShareBar = 0.2;

    // Among fewer rows, one pair can stand out so by chance.
    private const int MinRows = 8;

    /// <summary>The first that are found: in the whole sample, or else in a segment between the changes.</summary>
    public static OutlyingRows? Find(Call call, in PairSums sums, ReadOnlySpan<long> changes)
    {
        using ScratchScope scope = call.Scope();
        var pairs = new CentredDistances(call.Scratch, sums.Rows);
        Block<double> energies = call.Scratch.Take<double>(sums.Rows), work = call.Scratch.Take<double>(sums.Rows);
        int segments = changes.IsEmpty ? 0 : changes.Length + 1;
        for (int k = 0; k <= segments && call.Continues(k / (segments + 1.0)); k++)
        {
            Run run = k == 0 ? Run.All(sums.Rows) : Run.Between(changes, k - 1, sums.Rows);
            if (run.Rows < MinRows)
            {
                continue;
            }

            pairs.Load(sums, run);
            OutlyingRows? found = Dominant(pairs, run.First, energies.Slice(0, run.Rows), work.Span);
            if (found is OutlyingRows rows && !rows.AreASegment(changes, sums.Rows))
            {
                return rows;
            }
        }

        return null;
    }

    private static OutlyingRows? Dominant<TView>(TView view, int first, Span<double> energies, Span<double> work)
        where TView : struct, IPairView
    {
        double total = FillEnergies(view, energies, work);
        (int top, double topEnergy) = TakeLargest(energies);
        (int next, double nextEnergy) = TakeLargest(energies);
        double bar = EnergyBar * TakeLargest(energies).Energy;

        bool two = nextEnergy > bar;
        int earlier = two ? Math.Min(top, next) : top;
        int later = two ? Math.Max(top, next) : top;
        double energy = two ? topEnergy + nextEnergy - Arithmetic.Square(view.Centred(later, earlier)) : topEnergy;
        if (topEnergy <= bar || energy < ShareBar * total)
        {
            return null;
        }

        return new OutlyingRows(first + earlier, first + later, (long)Math.Round(100 * energy / total));
    }

    // Returns the sum over pairs.
    private static double FillEnergies<TView>(TView view, Span<double> energies, Span<double> work)
        where TView : struct, IPairView
    {
        double total = 0;
        for (int i = 0; i < view.Rows; i++)
        {
            Span<double> squares = work[..i];
            view.FillRow(i, squares);
            Vectors.Multiply(squares, squares, squares);
            Vectors.Add(energies[..i], 1, squares);
            total += energies[i] = Vectors.Sum(squares);
        }

        return total;
    }

    private static (int Row, double Energy) TakeLargest(Span<double> energies)
    {
        int row = Order.FirstMaximum(energies);
        double largest = energies[row];
        energies[row] = -1;
        return (row, largest);
    }

    // Rows that were found to be a segment of their own are a result, not a doubt.
    private bool AreASegment(ReadOnlySpan<long> changes, int rows)
    {
        bool starts = Earlier == 0 || changes.Contains(Earlier);
        bool ends = Later == rows - 1 || changes.Contains(Later + 1);
        return Later - Earlier <= 1 && starts && ends;
    }
}
