using Dak.Core.Kernels;
using Dak.Core.Layouts;
using Dak.Core.NullLaws;
using Dak.Core.Scan;

namespace Dak.Core.Checks;

/// <summary>Options as the mathematics takes them, with the defaults of those that were left unset.</summary>
internal static class OptionValues
{
    public const double DefaultRunLength = 500;

    public static double TestAlpha(this in Options options) => options.Alpha == Options.Unset ? 0.05 : options.Alpha;

    public static long MonitorWindow(this in Options options) => options.Window == Options.Unset ? 30 : options.Window;

    /// <summary>The fewest segments that a result can have.</summary>
    public static long Segments(this in Options options) =>
        options.NChanges == Options.Unset ? 1 : options.NChanges + 1;

    public static long RowsOfSegments(this in Options options) => options.Segments() * options.MinSize;

    /// <summary>The fewest rows on each side of a tested split.</summary>
    public static int Margin(this in Options options) => (int)Math.Max(Splits.LeastMargin, options.MinSize);

    public static long? ThreadCap(this in Options options) => options.Threads == Options.Unset ? null : options.Threads;

    public static RankRules Rules(this in Options options) => new(options.Ties, options.NanPolicy, options.ThreadCap());

    public static Draws Draws(this in Options options) => new(options.Permutations, options.Seed, options.ThreadCap());
}
