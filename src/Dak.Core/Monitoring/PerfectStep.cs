using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Monitoring;

/// <summary>
/// The plainest change that a reference's values allow: a window in which every column jumps from its lowest values to
/// its highest. A threshold that this does not pass is of no use.
/// </summary>
internal static class PerfectStep
{
    /// <summary>The statistic that a monitor with these settings would give it.</summary>
    public static unsafe double Statistic(Call call, in MatrixView reference, in MonitorSettings settings)
    {
        int rows = (int)settings.Window;
        long columns = reference.Columns;
        using ScratchScope scope = call.Scope();
        Block<double> values = call.Scratch.Take<double>(rows * columns);
        Block<double> spare = call.Scratch.Take<double>(reference.Rows);
        for (long k = 0; k < columns && call.Continues((double)k / columns); k++)
        {
            FillColumn(reference, k, spare.Span, values.Slice(k * rows, rows));
        }

        var step = new MatrixView(
            values.Data, ElementType.Float64, rows, columns, sizeof(double), rows * sizeof(double));
        PairSums sums = ColumnPass.Sum(call, step, new RankRules(settings.Ties, NanPolicy.Raise, Threads: 1));
        ScanCurve curve = ScanCurve.Of(call, sums);

        // The window has no gaps, so it is scaled down to the reference's coverage.
        return call.Failed ? 0 : CalibratedStatistic.WithoutGaps(curve, settings) * settings.Coverage;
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
