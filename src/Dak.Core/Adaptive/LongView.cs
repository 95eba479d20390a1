using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Kernels;
using Dak.Core.Monitoring;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.Scan;
using Dak.Core.Search;
using Dak.Core.Seasons;
using Dak.Core.Selection;

namespace Dak.Core.Adaptive;

/// <summary>A drift too faint to show in one window can still pass for a step. It shows in several.</summary>
internal static class LongView
{
    /// <summary>How many it takes in.</summary>
    public const int Windows = 3;

    /// <summary>Whether the rows before a location in the stream drifted. Evenly spaced ones stand for them.</summary>
    public static bool Drifts(Call call, in History history, long location, in MonitorSettings settings)
    {
        int end = history.Before(location), rows = (int)Math.Min(end, Windows * settings.Window);
        if (rows <= settings.Window)
        {
            return false;
        }

        using ScratchScope scope = call.Scope();
        MatrixView past = History.Thinned(history.Newest(history.Count)).SliceRows(end - rows, rows);
        MatrixView x = MatrixCopy.SampledRows(call, past, (int)settings.Window);
        var inquiry = new Inquiry(
            Serial.Auto, Penalties.Level, Located.UsualCoverage,
            new Clock(call, (int)settings.Window, [], unit: 0).Times, new SeasonChoice(default, AreGiven: true),
            Known: default, Count: null, MinSize: 2);
        var rules = new RankRules(settings.Ties, NanPolicy.Omit, Threads: 1);
        return !call.Failed
            && Detector.FindByModel(call, inquiry, new Table(call, new Source(x), x, rules, leastRows: 2)).Drifts;
    }
}
