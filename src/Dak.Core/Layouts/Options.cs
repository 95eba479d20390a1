using Dak.Core.Monitoring;
using Dak.Core.Platform;

namespace Dak.Core.Layouts;

/// <summary>The rules that a caller named, as opposed to those left at their defaults.</summary>
[Flags]
internal enum ChosenRules : long
{
    None = 0,
    Ties = 1,
    NanPolicy = 2,
    Seed = 4,
}

/// <summary>Every option, with its default.</summary>
[Exported("dak_options")]
internal struct Options()
{
    /// <summary>An option, whole or real, that was not given.</summary>
    public const long Unset = long.MinValue;

    /// <summary>set by dak_options_init</summary>
    [OnlyInC]
    public long Size = Unsafe.SizeOf<Options>();

    /// <summary>midrank</summary>
    public Ties Ties = Ties.Midrank;

    /// <summary>unset: omit for dak_detect and monitors, and otherwise raise</summary>
    public NanPolicy NanPolicy = NanPolicy.Raise;

    /// <summary>default</summary>
    public Method Method = Method.Default;

    /// <summary>a cap; unset, DAK_NUM_THREADS or the processors available</summary>
    public long Threads = Unset;

    /// <summary>unset: 0</summary>
    public long Seed = 0;

    /// <summary>unset: 0.05 for a test, 1 / arl for a monitor</summary>
    public double Alpha = Unset;

    /// <summary>999</summary>
    public long Permutations = 999;

    /// <summary>HAC lags; unset, the whole cube root of the columns</summary>
    public long Bandwidth = Unset;

    /// <summary>rows further apart are independent; 0</summary>
    public long MaxLag = 0;

    /// <summary>unset: chosen by tests</summary>
    public long NChanges = Unset;

    /// <summary>of a segment; 2</summary>
    public long MinSize = 2;

    /// <summary>of a confidence set; 0.95</summary>
    public double Level = 0.95;

    /// <summary>unset</summary>
    public long Location = Unset;

    /// <summary>unset: see dak_calibrate and dak_monitor_create</summary>
    public long Window = Unset;

    /// <summary>mean rows to a false alarm; unset, 500</summary>
    public double Arl = Unset;

    [OnlyInC("dak_progress")]
    public nint Progress = 0;

    [OnlyInC("void *")]
    public nint ProgressData = 0;

    /// <summary>kept by dak_options_choose</summary>
    [OnlyInC("int64_t")]
    public ChosenRules Chosen = ChosenRules.None;

    /// <summary>auto</summary>
    public Serial Serial = Serial.Auto;

    /// <summary>0, or the number of rows</summary>
    [OnlyInC]
    public long TimeCount = 0;

    /// <summary>of the rows; neighbours with equal times are replicates</summary>
    [OnlyInC("const double *")]
    public nint Times = 0;

    /// <summary>the seconds in one unit of times, if they are of the calendar; 0</summary>
    public double TimeUnit = 0;

    /// <summary>unset: seasons are found; 0: there are none</summary>
    [OnlyInC]
    public long PeriodCount = Unset;

    /// <summary>of the seasons, in rows</summary>
    [OnlyInC("const double *")]
    public nint Periods = 0;

    /// <summary>0: changes are sought</summary>
    [OnlyInC]
    public long AtCount = 0;

    /// <summary>the locations of known changes, which are tested; in order</summary>
    [OnlyInC("const int64_t *")]
    public nint At = 0;

    /// <summary>the false discovery rate of dak_detect_each; 0.05</summary>
    public double Fdr = 0.05;

    /// <summary>1 if location was chosen from the data, and may be chance; 0</summary>
    public long Sought = 0;

    /// <summary>of the usual column, for contributions in dependent rows; unset, estimated</summary>
    public double Autocorrelation = Unset;

    /// <summary>0, or the number of columns</summary>
    [OnlyInC]
    public long NameCount = 0;

    /// <summary>of the columns, in UTF-8; a monitor matches columns by them</summary>
    [OnlyInC("const char *const *")]
    public nint Names = 0;

    /// <summary>0</summary>
    [OnlyInC]
    public long LevelCount = 0;

    /// <summary>the ordered categories of some columns, for a monitor to keep</summary>
    [OnlyInC("const struct dak_level *")]
    public nint Levels = 0;

    /// <summary>of the times, for a monitor to keep; NULL if they have none</summary>
    [OnlyInC("const char *")]
    public nint TimeZone = 0;
}
