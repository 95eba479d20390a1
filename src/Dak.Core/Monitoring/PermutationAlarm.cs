using Dak.Core.NullLaws;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Monitoring;

/// <summary>Alarms when the window's own permutation p-value is at most 1 / arl. It needs no reference.</summary>
internal struct PermutationAlarm(Allocator memory, in MonitorSettings settings) : IAlarmRule
{
    private readonly double level = 1 / settings.Arl;
    private readonly long draws = (long)Math.Ceiling(SequentialTest.Exceedances * settings.Arl) - 1;
    private readonly long seed = settings.Seed;
    private SequentialTest test = new(memory, (int)settings.Window, gaps: settings.NanPolicy == NanPolicy.Omit);

    public readonly bool LocatesByW => false;

    public unsafe Verdict Judge(in Window window, long time)
    {
        // A call of its own, which nobody can cancel, so that a row is never half taken.
        CallState unwatched = default;
        int rows = window.Curve.Rows;
        var orders = new RowOrders(rows, draws, Seeds.OfWindow(seed, time));
        double pValue = test.PValue(new Call(&unwatched), window.Curve, Splits.Within(rows), orders, level);
        return new Verdict(window.Curve.MaxZ, pValue, Alarms: !window.Curve.IsFlat && pValue <= level);
    }
}
