namespace Dak.Core;

/// <summary>
/// Whether one or two rows dominate the null variance. An order that puts such a row at an end has a large z, so the
/// critical value rises and a change in the other rows goes unseen. A row's energy is its sum of A(i,j)^2.
/// </summary>
internal static class OutlyingRows
{
    // A dominant row has this many times the third largest energy, and the dominant rows this share of V.
    private const double EnergyBar = 4, ShareBar = 0.2;

    // Among fewer rows, one pair can stand out so by chance.
    private const int MinRows = 8;

    /// <summary>Looks at the whole sample, and then at each segment between the changes, until it has warned.</summary>
    public static bool TryWarn(ref Call call, in PairSums sums, ReadOnlySpan<long> changes)
    {
        if (!ScanCurve.TryCreate(ref call, ref call.Scratch, sums.Rows, out ScanCurve curve)
            || !call.Rent(sums.Rows, out Block<double> energies))
        {
            return false;
        }

        bool warned = WarnIfDominated(ref call, new Run(sums, 0, sums.Rows), changes, ref curve, energies);
        for (int k = 0; !changes.IsEmpty && !warned && k <= changes.Length; k++)
        {
            int first = k == 0 ? 0 : (int)changes[k - 1];
            int end = k == changes.Length ? sums.Rows : (int)changes[k];
            warned = WarnIfDominated(ref call, new Run(sums, first, end - first), changes, ref curve, energies);
        }

        return call.Proceed(1);
    }

    private static bool WarnIfDominated(
        ref Call call, in Run run, ReadOnlySpan<long> changes, ref ScanCurve curve, Block<double> spare)
    {
        if (run.Rows < MinRows)
        {
            return false;
        }

        curve.Compute(run.Sums, run.First, run.Rows);
        Span<double> energies = spare.Slice(0, run.Rows);
        double total = FillEnergies(curve, energies);
        double topEnergy = TakeLargest(energies, out int top);
        double nextEnergy = TakeLargest(energies, out int next);
        double bar = EnergyBar * TakeLargest(energies, out _);

        bool two = nextEnergy > bar;
        int earlier = two ? Math.Min(top, next) : top, later = two ? Math.Max(top, next) : top;
        double energy = two ? topEnergy + nextEnergy - Square(curve.Centred(later, earlier)) : topEnergy;
        if (topEnergy <= bar || energy < ShareBar * total
            || IsSegment(run.First + earlier, run.First + later, changes, run.Sums.Rows))
        {
            return false;
        }

        long percent = (long)Math.Round(100 * energy / total);
        if (two)
        {
            call.Warn(Warnings.OutlyingRow,
                $"rows {run.First + earlier + 1} and {run.First + later + 1}, counting from 1, give {percent}% of the null "
                + $"variance, which can hide a change in the others; check them, and try again without them");
        }
        else
        {
            call.Warn(Warnings.OutlyingRow,
                $"row {run.First + top + 1}, counting from 1, gives {percent}% of the null variance, which can hide a "
                + $"change in the others; check it, and try again without it");
        }

        return true;
    }

    // Rows that were found to be a segment of their own are a result, not a doubt.
    private static bool IsSegment(int first, int last, ReadOnlySpan<long> changes, int rows) =>
        last - first <= 1 && (first == 0 || changes.Contains(first)) && (last == rows - 1 || changes.Contains(last + 1));

    // Returns the sum over pairs.
    private static double FillEnergies(in ScanCurve curve, Span<double> energies)
    {
        double total = 0;
        for (int i = 0; i < curve.Rows; i++)
        {
            double own = 0;
            for (int j = 0; j < i; j++)
            {
                double square = Square(curve.Centred(i, j));
                own += square;
                energies[j] += square;
            }

            energies[i] = own;
            total += own;
        }

        return total;
    }

    private static double TakeLargest(Span<double> energies, out int row)
    {
        row = ScanCurve.FirstMaximum(energies);
        double largest = energies[row];
        energies[row] = -1;
        return largest;
    }

    private static double Square(double value) => value * value;
}
