namespace Dak.Core.Platform;

/// <summary>The sizes past which a call is refused.</summary>
internal static class Limits
{
    public const int MinRows = 4;
    public const int Rows = 10_000;

    /// <summary>For detect and two_sample, which can do without the pair sums. A row's number has 24 bits.</summary>
    public const int LongRows = 10_000_000;

    public const int LongColumns = 100_000_000;

    /// <summary>Beyond this detect does so, unless the columns are very many.</summary>
    public const int PairedRows = 2_500;

    /// <summary>With the rows' limit, keeps a pair sum below 2^63: 2 x 10^4 x 4096 x 10^11 is 8.2 x 10^18.</summary>
    public const long Columns = 100_000_000_000;

    public const int Window = 2_000;
    public const int Permutations = 10_000_000;
    public const int Bandwidth = 10_000;
    public const int Threads = 256;
    public const int Periods = 16;

    /// <summary>An adaptive monitor holds four cycles of it.</summary>
    public const double ToldPeriod = 100_000;

    /// <summary>For monitors that draw, whose cost grows with the run length.</summary>
    public const double DrawnRunLength = 1e6;

    public const double RunLength = 1e15;

    /// <summary>With events more often than this, an adaptive monitor would have no rows to learn from.</summary>
    public const double LeastAdaptiveRunLength = 100;

    /// <summary>A step that alarms takes work of about arl x window^2, and cannot be interrupted.</summary>
    public static double SelfCalibratedRunLength(long window) => 1e10 / (window * window);
}
