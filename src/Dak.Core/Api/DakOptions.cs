using Dak.Core.Layouts;
using Dak.Core.Monitoring;
using Dak.Core.Platform;

namespace Dak;

/// <summary>Options for every method. Each reads those that apply to it, and null leaves it the choice.</summary>
public sealed record DakOptions
{
    private static readonly Options Defaults = new();

    private readonly Ties? ties;
    private readonly NanPolicy? nanPolicy;
    private readonly long? seed;

    /// <summary>How equal values in a column are treated.</summary>
    public Ties Ties { get => ties ?? Defaults.Ties; init => ties = value; }

    /// <summary>What a NaN does. Unless this is set, detection and monitors omit it.</summary>
    public NanPolicy NanPolicy { get => nanPolicy ?? Defaults.NanPolicy; init => nanPolicy = value; }

    /// <summary>The null law of a test or a calibration.</summary>
    public Method Method { get; init; }

    /// <summary>Whether the rows are taken as independent. By default the data decides.</summary>
    public Serial Serial { get; init; }

    /// <summary>The time of each row. Detection pools those that share one, and a monitor skips old ones.</summary>
    public IReadOnlyList<double>? Times { get; init; }

    /// <summary>
    /// One unit of the <see cref="Times"/>, if they are of the calendar. Its seasons are tried first.
    /// </summary>
    public TimeSpan TimeUnit { get; init; }

    /// <summary>For detection and monitors, the periods of the seasons, in rows. By default they are found.</summary>
    public IReadOnlyList<double>? Periods { get; init; }

    /// <summary>
    /// For detection, the locations of known changes, in order. They are tested, and no others are given.
    /// </summary>
    public IReadOnlyList<long>? At { get; init; }

    /// <summary>Of the columns, by which a monitor matches them.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>The most threads. By default DAK_NUM_THREADS, or the processors available.</summary>
    public int? Threads { get; init; }

    /// <summary>Starts the library's own generator.</summary>
    public long Seed { get => seed ?? Defaults.Seed; init => seed = value; }

    /// <summary>The level: by default 0.05 for a test, and 1 / <see cref="Arl"/> for a monitor.</summary>
    public double? Alpha { get; init; }

    /// <summary>The false discovery rate over many series.</summary>
    public double Fdr { get; init; } = Defaults.Fdr;

    /// <summary>How many random orders a test draws.</summary>
    public long Permutations { get; init; } = Defaults.Permutations;

    /// <summary>The lags of the HAC scale. By default the whole cube root of the columns.</summary>
    public int? Bandwidth { get; init; }

    /// <summary>Only rows more than this far apart are treated as independent.</summary>
    public int MaxLag { get; init; }

    /// <summary>The number of changes to find. By default tests choose it.</summary>
    public int? NChanges { get; init; }

    /// <summary>The fewest rows in a segment.</summary>
    public int MinSize { get; init; } = (int)Defaults.MinSize;

    /// <summary>The coverage of a confidence set.</summary>
    public double Level { get; init; } = Defaults.Level;

    /// <summary>The rows that a monitor scans at each step.</summary>
    public int? Window { get; init; }

    /// <summary>The mean number of rows to a false alarm. By default 500.</summary>
    public double? Arl { get; init; }

    /// <summary>Told the share of the current stage that is done.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Stops a long call with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Given each reason to doubt a result. By default they go to System.Diagnostics.Trace.</summary>
    public Action<Warnings, string>? OnWarning { get; init; }

    internal long? Location { get; init; }

    /// <summary>Its lists are copied to scratch memory.</summary>
    internal unsafe Options ToCore(Call call) => Defaults with
    {
        Ties = Ties,
        NanPolicy = NanPolicy,
        Method = Method,
        Serial = Serial,
        Threads = Threads ?? Options.Unset,
        Seed = Seed,
        Alpha = Alpha ?? Options.Unset,
        Fdr = Fdr,
        Permutations = Permutations,
        Bandwidth = Bandwidth ?? Options.Unset,
        MaxLag = MaxLag,
        NChanges = NChanges ?? Options.Unset,
        MinSize = MinSize,
        Level = Level,
        Location = Location ?? Options.Unset,
        Window = Window ?? Options.Unset,
        Arl = Arl ?? Options.Unset,
        TimeCount = Times?.Count ?? 0,
        Times = (nint)call.Scratch.Copy<double>([.. Times ?? []]).Data,
        TimeUnit = TimeUnit.TotalSeconds,
        PeriodCount = Periods?.Count ?? Options.Unset,
        Periods = (nint)call.Scratch.Copy<double>([.. Periods ?? []]).Data,
        AtCount = At?.Count ?? 0,
        At = (nint)call.Scratch.Copy<long>([.. At ?? []]).Data,
        NameCount = Names?.Count ?? 0,
        Names = (nint)call.Scratch.Copy<Text>(
            [.. (Names ?? []).Select(name => Text.Of(call.Scratch, System.Text.Encoding.UTF8.GetBytes(name)))]).Data,
        Chosen = (ties == null ? ChosenRules.None : ChosenRules.Ties)
            | (nanPolicy == null ? ChosenRules.None : ChosenRules.NanPolicy)
            | (seed == null ? ChosenRules.None : ChosenRules.Seed),
    };
}
