using System.Collections;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Dak.Core.Checks;

namespace Dak.Tests.CrossLanguage;

/// <summary>Runs one case through Dak.Core. See tests/drivers/README.md.</summary>
internal sealed class ManagedDriver(string line)
{
    private readonly Dictionary<string, string> words =
        line.Split(' ')[1..].Select(word => word.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[1]);
    private readonly List<string> warnings = [];

    private DakOptions Plain => new() { OnWarning = (_, text) => warnings.Add($"warning {text}") };

    // Naming one of these is not the same as leaving it at its default.
    private DakOptions Rules
    {
        get
        {
            DakOptions rules = Whole("seed") is int seed ? Plain with { Seed = seed } : Plain;
            rules = words.ContainsKey("ties") ? rules with { Ties = Choice<Ties>("ties") } : rules;
            return words.ContainsKey("nan_policy") ? rules with { NanPolicy = Choice<NanPolicy>("nan_policy") } : rules;
        }
    }

    private DakOptions Options => Rules with
    {
        Method = Choice<Method>("method"),
        Serial = Choice<Serial>("serial"),
        Threads = Whole("threads"),
        Alpha = Real("alpha"),
        Fdr = Real("fdr") ?? Plain.Fdr,
        Permutations = Whole("permutations") ?? Plain.Permutations,
        Bandwidth = Whole("bandwidth"),
        MaxLag = Whole("max_lag") ?? 0,
        NChanges = Whole("n_changes"),
        MinSize = Whole("min_size") ?? Plain.MinSize,
        Level = Real("level") ?? Plain.Level,
        Window = Whole("window"),
        Arl = Real("arl"),
    };

    public IEnumerable<string> Run()
    {
        try
        {
            object result = Result(Whole("n") ?? 0, Whole("location") ?? 0, Real("delta") ?? 1);
            return [.. warnings, .. Lines("result", result)];
        }
        catch (DakException error)
        {
            return [$"error {error.Message}", $"place {error.Row + 1 ?? 0} {error.Column + 1 ?? 0}"];
        }
    }

    private static IEnumerable<string> Lines(string path, object? value) => value switch
    {
        null when path.EndsWith(".event", StringComparison.Ordinal) => [],
        null when path.EndsWith(".alternative", StringComparison.Ordinal) => [path],
        byte[] bytes => [$"{path} {Convert.ToHexStringLower(bytes)}"],
        string words => [$"{path} {words}"],
        IEnumerable<object> records => records.SelectMany(item => Lines(path, item)),
        MonitorEvent { Kind: null } item =>
            Fields(path, new { item.Start, item.End, item.Peak, item.Location, item.Statistic }),
        MonitorEvent item => Fields(path, Described(item, item.Effects is [Effect first, ..] ? first : null)),
        RunResult => Fields(path, value).Where(line => !line.StartsWith($"{path}.row", StringComparison.Ordinal)),
        DetectResult =>
            Fields(path, value).Where(line => !line.StartsWith($"{path}.locations", StringComparison.Ordinal)),
        IEnumerable numbers => [path + string.Concat(numbers.Cast<object?>().Select(Hex))],
        null or ValueType => [path + Hex(value)],
        _ => Fields(path, value),
    };

    // The bindings' events hold what the first column did.
    private static object Described(MonitorEvent item, Effect? first) => new
    {
        item.Start,
        item.End,
        item.Peak,
        item.Location,
        item.Statistic,
        item.Kind,
        item.Size,
        item.Columns,
        Summary = first?.Summary ?? "",
        first?.Before,
        first?.After,
        first?.Percent,
    };

    private static IEnumerable<string> Fields(string path, object value) =>
        value.GetType().GetProperties().SelectMany(property =>
            Lines($"{path}.{JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name)}", property.GetValue(value)));

    private static string Hex(object? value) =>
        Convert.ToDouble(value ?? double.NaN, null) is var number && double.IsNaN(number)
            ? " nan"
            : $" {BitConverter.DoubleToInt64Bits(number):x16}";

    private double? Real(string name) =>
        words.TryGetValue(name, out string? text) ? double.Parse(text, CultureInfo.InvariantCulture) : null;

    private int? Whole(string name) => (int?)Real(name);

    // .NET has enums where the others have names, so a wrong name is put to the core directly.
    private T Choice<T>(string name) where T : struct, Enum
    {
        T value = default;
        if (words.TryGetValue(name, out string? text) && !Enum.TryParse(text, ignoreCase: true, out value))
        {
            Managed.Perform(null, (call, core) =>
                OptionChoices.Choose(call, ref core, Encoding.UTF8.GetBytes(name), Encoding.UTF8.GetBytes(text)));
        }

        return value;
    }

    private double[,] Matrix(string name)
    {
        double[] numbers = System.Runtime.InteropServices.MemoryMarshal.Cast<byte, double>(
            File.ReadAllBytes(words[name]).AsSpan()).ToArray();
        return Build((int)numbers[0], (int)numbers[1], (i, k) => numbers[2 + i * (int)numbers[1] + k]);
    }

    private object Result(int n, int location, double delta) => line.Split(' ')[0] switch
    {
        "detect" => Detect(Matrix("x")),
        "effects" => ChangePoints.Effects(Matrix("x"), Detect(Matrix("x")), Timed(Matrix("x"))),
        "each" => Each(Matrix("x")),
        "replicates" => Replicates(Matrix("x")),
        "scan" => ChangePoints.Scan(Matrix("x"), Options),
        "test" => ChangePoints.Test(Matrix("x"), Options),
        "segment" => ChangePoints.Segment(Matrix("x"), Options),
        "confidence_set" => ChangePoints.ConfidenceSet(Matrix("x"), Options),
        "contributions" => ChangePoints.Contributions(Matrix("x"), Whole("location"), Options),
        "two_sample" => ChangePoints.TwoSample(Matrix("x"), location, Options),
        "watch" => Watch(Matrix("x")),
        "resume" => Resume(Matrix("x"), Whole("rows")!.Value),
        "overrule" => Overrule(Matrix("x")),
        "blocks" => Blocks(Matrix("x")),
        "critical_value" => ChangePoints.CriticalValue(n, Real("alpha")!.Value),
        "simulate" => Planning.Simulate(words["example"], n, Whole("d")!.Value, location, Options.Seed),
        "null_covariance" => Planning.NullCovariance(n),
        "expected_scan" => Planning.ExpectedScan(n, location, delta),
        "signal_factor" => Planning.SignalFactor(words["change"], [Real("size")!.Value], Whole("n")),
        "power" => Planning.Power(n, location, delta, Whole("d")!.Value, Real("sigma"), options: Options),
        "dimension_needed" =>
            Planning.DimensionNeeded(n, location, delta, Real("power") ?? 0.8, Real("sigma"), Options),
        _ => Planning.MonitorBounds(Real("detection") ?? 0, Real("sigma_ratio") ?? 1, Options),
    };

    private DetectResult Detect(double[,] x) => ChangePoints.Detect(x, Timed(x));

    private DakOptions Timed(double[,] x) => Options with
    {
        Times = Whole("hole") is int hole
            ? [.. Enumerable.Range(0, x.GetLength(0)).Select(row => row + (row >= hole ? 20.0 : 0))]
            : null,
        TimeUnit = TimeSpan.FromDays(1),
        Periods = Real("period") is double period ? [period] : null,
        At = Whole("at") is int at ? [at] : null,
    };

    private DetectEachResult Each(double[,] x) => ChangePoints.DetectEach(
        x,
        Whole("length") is int length
            ? [.. Enumerable.Range(1, x.GetLength(0)).Chunk(length).Select(rows => rows[^1])]
            : [],
        Options);

    private DetectResult Replicates(double[,] x) => ChangePoints.DetectReplicates(
        x,
        [.. Enumerable.Range(0, x.GetLength(0)).Select(row => row < Whole("singles") ? row : row / 3 * 3L)],
        Options);

    private object Watch(double[,] x)
    {
        using Calibration? calibration = words.ContainsKey("reference")
            ? Calibration.FromBytes(Calibration.FromReference(Matrix("reference"), Options).ToBytes())
            : null;
        using StreamMonitor monitor = words.TryGetValue("state", out string? path)
            ? StreamMonitor.Load(path)
            : new(calibration, calibration == null ? Options : null);
        (RunResult run, StepResult step) = (monitor.Run(x), monitor.Step<double>(x.Rows(x.GetLength(0) - 1, 1).Flat()));
        return calibration == null
            ? new { Run = run, Step = step, Scan = monitor.Scan(), Bytes = monitor.ToBytes() }
            : new { calibration.Settings, Run = run, Step = step, Scan = monitor.Scan(), Bytes = monitor.ToBytes() };
    }

    private object Resume(double[,] x, int rows)
    {
        double[] days = [.. Enumerable.Range(0, x.GetLength(0)).Select(row => row + (row >= rows ? 20.0 : 0))];
        DakOptions daily = Plain with { TimeUnit = TimeSpan.FromDays(1) };
        using var first = new StreamMonitor(options: Timed(x));
        first.Run(x.Rows(0, rows), daily with { Times = days[..rows], Names = ["a", "b", "c", "d"] });
        using var monitor = StreamMonitor.FromBytes(first.ToBytes());
        RunResult run = monitor.Run(
            Build(days.Length, 3, (i, k) => x[i, 3 - k]), daily with { Times = days, Names = ["d", "c", "b"] });
        return new { Run = run, Bytes = monitor.ToBytes() };
    }

    private object Blocks(double[,] x)
    {
        using Accumulator sums = new(Options), right = new(Options);
        sums.Add(x.Columns(0, 7));
        right.Add(x.Columns(7, x.GetLength(1) - 7));
        sums.Merge(Accumulator.FromBytes(right.ToBytes()));
        return new
        {
            Test = sums.Test(Options),
            Segment = sums.Segment(Plain),
            Detect = sums.Detect(Plain),
            ConfidenceSet = sums.ConfidenceSet(Plain),
            Scan = sums.Scan(),
            Bytes = sums.ToBytes()
        };
    }

    private object Overrule(double[,] x)
    {
        using var sums = new Accumulator(new() { Ties = Ties.Strict });
        sums.Add(x);
        return new { Named = sums.Scan(Options), Unnamed = sums.Scan(Plain) };
    }
}
