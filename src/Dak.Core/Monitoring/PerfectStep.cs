namespace Dak.Core;

/// <summary>
/// The plainest change that a reference's values allow: a window in which every column jumps from its lowest values to
/// its highest. A threshold that this does not pass is of no use.
/// </summary>
internal static class PerfectStep
{
    /// <summary>The statistic that a monitor with these settings would give it.</summary>
    public static unsafe bool TryStatistic(ref Call call, in MatrixView reference, in MonitorSettings settings, out double statistic)
    {
        statistic = 0;
        int rows = (int)settings.Window;
        nint mark = call.Scratch.Mark;
        if (!call.Rent(rows * reference.Columns, out Block<double> values) || !call.Rent(reference.Rows, out Block<double> spare))
        {
            return false;
        }

        for (long k = 0; k < reference.Columns; k++)
        {
            FillColumn(reference, k, spare.Span, values.Slice(k * rows, rows));
            if (k % 256 == 0 && !call.Proceed((double)k / reference.Columns))
            {
                return false;
            }
        }

        var step = new MatrixView(values.Data, ElementType.Float64, rows, reference.Columns, sizeof(double), rows * sizeof(double));
        if (!ColumnPass.TrySum(ref call, new Options { Ties = settings.Ties, Threads = 1 }, step, out PairSums sums)
            || !ScanCurve.TryCompute(ref call, sums, out ScanCurve curve))
        {
            return false;
        }

        // The window has no gaps, so it is scaled down to the reference's coverage.
        statistic = CalibratedStatistic.WithoutGaps(curve, settings) * settings.Coverage;
        call.Scratch.Release(mark);
        return true;
    }

    // A column with too few values to fill the window stays constant.
    private static void FillColumn(in MatrixView reference, long column, Span<double> spare, Span<double> step)
    {
        int count = 0;
        for (long i = 0; i < reference.Rows; i++)
        {
            spare[count] = reference.Value(i, column);
            count += double.IsNaN(spare[count]) ? 0 : 1;
        }

        if (count < step.Length)
        {
            return;
        }

        // Each selection leaves the values that it ranks at the end.
        int low = step.Length / 2, high = step.Length - low;
        Order.Largest(spare[..count], high);
        Order.Largest(spare[..(count - high)], count - high - low + 1);
        spare[..low].CopyTo(step);
        spare[(count - high)..count].CopyTo(step[low..]);
    }
}
