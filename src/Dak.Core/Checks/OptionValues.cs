using Dak.Core.Detection;
using Dak.Core.Kernels;
using Dak.Core.Layouts;
using Dak.Core.NullLaws;
using Dak.Core.Platform;
using Dak.Core.Preparation;
using Dak.Core.Scan;
using Dak.Core.Seasons;

namespace Dak.Core.Checks;

/// <summary>Options as the mathematics takes them, with the defaults of those that were left unset.</summary>
internal static unsafe class OptionValues
{
    public const double DefaultRunLength = 500;

    public static double TestAlpha(this in Options options) => options.Alpha == Options.Unset ? 0.05 : options.Alpha;

    public static long MonitorWindow(this in Options options) => options.Window == Options.Unset ? 30 : options.Window;

    public static bool NamesAWindowMonitor(this in Options options) =>
        options.Window != Options.Unset || options.Ties != Ties.Midrank
            || (options.Chosen & (ChosenRules.Ties | ChosenRules.Seed)) != 0;

    /// <summary>The fewest segments that a result can have.</summary>
    public static long Segments(this in Options options) =>
        options.NChanges == Options.Unset ? 1 : options.NChanges + 1;

    public static long RowsOfSegments(this in Options options) => options.Segments() * options.MinSize;

    /// <summary>The fewest rows on each side of a tested split.</summary>
    public static int Margin(this in Options options) => (int)Math.Max(Splits.LeastMargin, options.MinSize);

    public static long? ThreadCap(this in Options options) => options.Threads == Options.Unset ? null : options.Threads;

    public static RankRules Rules(this in Options options) => new(options.Ties, options.NanPolicy, options.ThreadCap());

    public static Draws Draws(this in Options options) => new(options.Permutations, options.Seed, options.ThreadCap());

    public static Options OmittingByDefault(this in Options options) =>
        (options.Chosen & ChosenRules.NanPolicy) != 0 ? options : options with { NanPolicy = NanPolicy.Omit };

    public static ReadOnlySpan<double> RowTimes(this in Options options) =>
        new((double*)options.Times, (int)options.TimeCount);

    public static Block<double> GivenPeriods(this in Options options) =>
        new((double*)options.Periods, Math.Max(0, options.PeriodCount));

    public static Block<long> KnownChanges(this in Options options) => new((long*)options.At, options.AtCount);

    /// <summary>What detect is asked, in scratch memory.</summary>
    public static Inquiry Inquiry(this in Options options, Call call, int rows)
    {
        var clock = new Clock(call, rows, options.RowTimes(), options.TimeUnit);
        bool areGiven = options.PeriodCount != Options.Unset;
        DesignChecks.PeriodsRepeat(call, options.GivenPeriods().Span, call.Failed ? 0 : clock.Times[rows - 1] + 1);
        return new Inquiry(
            options.Serial, options.TestAlpha(), options.Level, clock.Times,
            new SeasonChoice(areGiven ? options.GivenPeriods() : clock.Periods.Block, areGiven), options.KnownChanges(),
            options.NChanges == Options.Unset ? null : (int)options.NChanges, (int)options.MinSize);
    }

    /// <summary>For a method that takes no times, periods or known changes.</summary>
    public static Inquiry PlainInquiry(this in Options options, Call call, int rows) =>
        (options with { TimeCount = 0, PeriodCount = Options.Unset, AtCount = 0 }).Inquiry(call, rows);
}
