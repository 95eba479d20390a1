using System.Runtime.InteropServices;

namespace Dak.Tests.CrossLanguage;

/// <summary>The cases of the cross-language suite, written to a folder, and what managed C# makes of them.</summary>
public sealed class Cases : IDisposable
{
    // The tests of the ports name a folder, and take the cases and their results from it afterwards.
    private static readonly string? Kept = Environment.GetEnvironmentVariable("DAK_KEEP_CASES");

    private readonly string folder =
        (Kept == null ? Directory.CreateTempSubdirectory("dak") : Directory.CreateDirectory(Kept)).FullName;

    public Cases()
    {
        string[] good = [.. Good()], bad = [.. Bad()];
        File.WriteAllLines(Path, [.. good, .. bad]);
        Expected = [.. good.Concat(bad).SelectMany((line, number) =>
            new ManagedDriver(line).Run().Select(output => $"{number} {output}"))];
        File.WriteAllLines(InFolder("expected"), Expected);
        Assert.Equal(
            Enumerable.Range(good.Length, bad.Length),
            Expected.Where(line => line.Split(' ')[1] == "error").Select(line => int.Parse(line.Split(' ')[0], null)));
    }

    public string Path => InFolder("cases");

    public string[] Expected { get; }

    public string InFolder(string name) => System.IO.Path.Combine(folder, name);

    public void Dispose()
    {
        if (Kept == null)
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    // Correlated columns that shift and then widen. One has gaps.
    private static double[,] LongSeries(int rows, int columns)
    {
        double[,] shared = Noise(rows, 1, 1);
        return Noise(rows, columns, 0, (i, k, noise) => k == 0 && i % 7 == 0
            ? double.NaN
            : (noise + 2 * shared[i, 0]) * (i < 2 * rows / 3 ? 1 : 2) + (i < rows / 3 ? 0 : k % 2 + 1));
    }

    private string Write(string name, double[,] x)
    {
        Assert.False(File.Exists(InFolder(name)), $"two cases are named {name}");
        File.WriteAllBytes(
            InFolder(name), MemoryMarshal.AsBytes<double>([x.GetLength(0), x.GetLength(1), .. x.Flat()]));
        return InFolder(name);
    }

    private IEnumerable<string> Good()
    {
        foreach ((string kind, int k) in Kinds.Select((kind, k) => (kind, k)))
        {
            foreach ((int rows, int columns) in new[] { (6, 9), (23, 2100), (130, 70), (515, 9) })
            {
                string policy = For(kind).NanPolicy == NanPolicy.Omit ? "omit" : "raise";
                string x = $"x={Write($"{k}-{rows}", Make(kind, rows, columns))} nan_policy={policy}";
                yield return $"scan {x} ties=strict";
                yield return $"test {x} method=hac";
                yield return $"contributions {x} ties={(k % 2 == 0 ? "strict" : "midrank")}";
                if (rows < 100)
                {
                    yield return $"test {x} seed={k}";
                    yield return $"detect {x} serial={(k % 2 == 0 ? "dependent" : "auto")}";
                    yield return $"blocks {x} method=whitened alpha=0.25";
                    yield return $"watch {x} window=5 arl=4";
                }

                if (rows == 23)
                {
                    yield return $"watch {x} method=adaptive arl=100";
                }
            }
        }

        double[,] stream = Planning.Simulate("cauchy_location", 100, 70, 55), noise = Make("decimals", 1100, 8);
        string change = Write("change", stream);
        string reference = Write("reference", Planning.Simulate("cauchy_location", 90, 70, 90, 1));
        string drift = Write("drift", Build(80, 8, (i, k) => Math.Sin(i / 7.0 + k) + noise[i, k] / 9));
        string offline = Write("offline", Build(100, 70, (i, k) => i >= 80 && k < 30 ? double.NaN : stream[i, k]))
            + " nan_policy=omit";
        string trend = Write("trend", Build(200, 1, (i, _) => noise[i, 0] + i / 80.0));
        string outlier = Write("outlier", Build(40, 70, (i, k) => stream[i, k] + (i is 9 or 30 ? 50 : 0)));
        using (var started = new StreamMonitor(options: new() { Window = 14, Seed = 3 }))
        {
            started.Run(stream.Rows(0, 60));
            started.Save(InFolder("state"));
        }

        using (var started = new StreamMonitor(options: new() { Method = Method.Adaptive }))
        {
            started.Run(stream.Rows(0, 58));
            started.Save(InFolder("learnt"));
        }

        string flare = Write("flare", Noise(45, 4200, 0, (i, k, value) => value + (i >= 40 && k < 900 ? 2 : 0)));
        string cycle = Write("cycle", Noise(110, 30, 0, (i, k, value) =>
            value + 2 * Math.Sin(i / 1.7 + k) + (i >= 100 ? 3 : 0)));
        string season = Write("season", Build(150, 3, (i, k) =>
            noise[i, k] / 4 + Math.Sin(i / 1.7 + k) + (k == 0 ? i / 9.0 : 0) + (i >= 97 ? 2 : 0) + (i == 40 ? 30 : 0)));
        string plant = Write("plant", Noise(200, 4, 0, (i, k, value) =>
            k == 1 && i >= 170 ? 3 : value + 5 * (i % 7 / 5) + (k == 2 && i >= 110 ? 9 : 0)));
        string[] others =
        [
            $"detect x={change}", $"detect x={change} serial=dependent alpha=0.125", $"detect x={season}",
            $"detect x={drift} n_changes=3 min_size=5", $"detect x={drift} serial=independent seed=4",
            $"detect x={offline} serial=dependent", $"detect x={offline} n_changes=2", $"detect x={outlier}",
            $"detect x={trend}", $"detect x={Write("kinds", FourKinds(40))}",
            $"detect x={Write("many", FourKinds(2100).Rows(75, 75))}",
            $"detect x={Write("long", LongSeries(11_000, 3))} nan_policy=omit",
            $"two_sample x={InFolder("long")} location=10900 nan_policy=omit permutations=99",
            $"detect x={InFolder("long")} nan_policy=omit serial=dependent n_changes=4",
            $"detect x={Write("broad", LongSeries(2600, 20))} nan_policy=omit",
            $"confidence_set x={Write("sides", Noise(400, 3, 0, (i, _, value) => value + i / 250 * 0.6))}",
            $"detect x={Write("wider", Noise(300, 3, 0, (i, _, value) => i < 170 ? value : 3 * value))}",
            $"detect x={Write("skewed", Noise(200, 3, 0, (i, k, v) => k == 0 && i > 90 ? 0 : Math.Exp(v + i / 140)))}",
            $"detect x={Write("lone", Remembering(90, 30, (i, k, value) => value + (k == 4 && i >= 50 ? 12 : 0)))}",
            $"detect x={Write("weekly", Noise(140, 2, 0, (i, _, v) => v + (i + i / 70 * 20) % 7 + i / 99 * 3))}"
                + " hole=70",
            $"detect x={season} period=10.6875", $"detect x={season} at=97", $"detect x={change} at=20",
            $"detect x={InFolder("offline")}",
            "detect x="
                + Write("bends", Noise(200, 1, 0, (i, _, v) => v + Math.Clamp(i - 50, 0, 9) + Math.Max(0, i - 140))),
            $"effects x={change}", $"effects x={season}", $"effects x={trend}", $"effects x={InFolder("bends")}",
            $"effects x={InFolder("weekly")} hole=70", $"effects x={InFolder("skewed")} at=100",
            $"effects x={InFolder("wider")}", $"effects x={offline} n_changes=3", $"each x={season} threads=2",
            $"each x={InFolder("offline")} fdr=0.25", $"each x={InFolder("wider")} length=298",
            $"contributions x={drift}", $"contributions x={InFolder("lone")} location=50",
            $"contributions x={change} serial=dependent", $"contributions x={outlier}",
            $"test x={drift} serial=independent", $"two_sample x={drift} location=30",
            $"segment x={change} serial=dependent",
            $"replicates x={change} singles=0", $"replicates x={offline} singles=45 n_changes=2 min_size=7",
            $"replicates x={season} singles=3",
            $"test x={Write("flat", new double[8, 3])}", $"test x={change} max_lag=3 threads=2",
            $"test x={change} method=hac bandwidth=9 alpha=0.125",
            $"test x={Write("wide", Make("continuous", 40, 20_000))} method=hac", $"test x={change} permutations=5",
            $"test x={drift}",
            $"scan x={Write("tall", Build(1100, 8, (i, k) => 9 * noise[i, 0] + noise[i, k]))}",
            $"test x={offline}", $"test x={offline} method=hac", $"test x={offline} max_lag=2", $"segment x={offline}",
            $"segment x={offline} n_changes=3", $"confidence_set x={offline} permutations=99 level=0.75",
            $"blocks x={offline}",
            $"two_sample x={offline} location=80", $"watch x={offline} window=14 arl=20",
            $"watch x={offline} reference={InFolder("offline")} method=empirical arl=30",
            $"watch x={offline} reference={InFolder("offline")} method=whitened window=10",
            $"watch x={trend} reference={trend} method=resample window=5 arl=50", $"segment x={trend}",
            $"test x={outlier}",
            $"segment x={change} min_size=51", $"segment x={change} max_lag=8", $"overrule x={change} ties=midrank",
            $"segment x={change}", $"segment x={drift} n_changes=4 min_size=5 max_lag=2",
            $"segment x={change} max_lag=2",
            $"confidence_set x={change} level=0.875", $"confidence_set x={drift}",
            $"contributions x={change} location=20",
            $"two_sample x={change} location=30",
            $"watch x={change} window=14", $"watch x={change} window=40 seed=7 alpha=0.0625",
            $"watch x={change} state={InFolder("state")}", $"watch x={change} state={InFolder("learnt")}",
            $"watch x={InFolder("kinds")} method=adaptive", $"watch x={InFolder("lone")} method=adaptive ties=strict",
            $"watch x={offline} method=adaptive", $"watch x={flare} method=adaptive",
            $"watch x={cycle} method=adaptive", $"watch x={trend} method=adaptive alpha=0.0078125",
            $"watch x={plant}", $"watch x={change} seed=0", $"resume x={plant} rows=100",
            $"resume x={plant} rows=113 period=7", $"resume x={plant} rows=100 window=14",
            $"watch x={drift} reference={drift} arl=60",
            $"watch x={change} reference={reference} arl=30",
            $"watch x={change} reference={reference} method=empirical window=12",
            $"watch x={change} reference={reference} method=hac window=10",
            $"watch x={change} reference={reference} method=whitened",
            "critical_value n=40 alpha=0.0625", "critical_value n=300 alpha=0.875",
            "critical_value n=10000 alpha=0.0009765625",
            "null_covariance n=9",
            "expected_scan n=20 location=6 delta=0.25", "signal_factor change=gaussian_shift size=0.5 n=40",
            "signal_factor change=cauchy_scale size=9",
            "power n=40 location=15 delta=0.0078125 d=200",
            "power n=8 location=4 delta=0.25 d=900000 method=hac sigma=0.25",
            "dimension_needed n=30 location=10 delta=0.001953125 power=0.875",
            "monitor_bounds window=10 arl=500 detection=0.75 sigma_ratio=1.25",
        ];
        string examples =
            "cauchy_location cauchy_scale dirichlet sparse_mean cauchy_gaussian_mix gaussian_location "
            + "gaussian_scale spiked_covariance same_marginals laplace_location bernoulli_gaussian gaussian_mixture";
        foreach (string line in others.Concat(
            examples.Split(' ').Select(name => $"simulate example={name} n=6 d=41 location=3 seed=5")))
        {
            yield return line;
        }
    }

    private string[] Bad()
    {
        string x = InFolder("change"), flat = InFolder("flat");
        return
        [
            $"scan x={Write("short", new double[3, 5])}", $"scan x={Write("empty", new double[5, 0])}",
            $"scan x={Write("overlong", new double[10_001, 1])}",
            $"scan x={InFolder("5-23")}", $"scan x={x} ties=average", $"scan x={x} nan_policy=drop",
            $"scan x={x} threads=0",
            $"test x={x} method=exact",
            $"test x={x} alpha=1.5", $"test x={x} permutations=0", $"test x={x} max_lag=30",
            $"test x={Write("one", Make("continuous", 9, 1))} method=hac",
            $"segment x={x} n_changes=70", $"confidence_set x={x} level=95", $"contributions x={x} location=1",
            $"two_sample x={x} location=1", $"detect x={x} serial=maybe", $"detect x={x} n_changes=70",
            $"replicates x={flat} singles=0", $"detect x={x} period=1", $"detect x={x} at=100",
            $"test x={x} serial=dependent max_lag=2", $"each x={x} fdr=2",
            $"blocks x={x} method=hac", $"watch x={x} window=8", $"watch x={x} reference={flat} method=whitened",
            $"watch x={x} reference={flat}", $"watch x={x} method=adaptive window=30",
            $"resume x={InFolder("plant")} rows=100 nan_policy=raise", $"watch x={x} reference={InFolder("drift")}",
            $"watch x={flat} state={InFolder("state")}", $"watch x={x} state={x}", "critical_value n=3 alpha=0.5",
            "simulate example=normal n=4 d=4 location=2",
            "signal_factor change=cauchy_scale size=-1", "power n=40 location=39 delta=0.5 d=9",
            "monitor_bounds window=10 arl=5 alpha=0.5",
        ];
    }
}
