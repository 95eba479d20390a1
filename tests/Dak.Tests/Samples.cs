using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Tests;

/// <summary>Seeded data and small helpers.</summary>
internal static class Samples
{
    public static readonly string Root = FindRoot(AppContext.BaseDirectory);

    public static readonly string[] Kinds =
        ["continuous", "counts", "decimals", "close", "extremes", "gaps", "tied gaps"];

    public static readonly Ties[] TieRules = [Ties.Midrank, Ties.Strict];

    private static readonly double[] Extremes =
        [double.NegativeInfinity, -1e300, -1e39, -1, -1e-50, -0.0, 0, double.Epsilon, 1e-40, 1, float.MaxValue, 1e39,
            double.MaxValue,
            double.PositiveInfinity];

    public static double[,] Make(string kind, int rows, int columns, int seed = 1)
    {
        var random = new Random(seed);
        double Cauchy() => Math.Tan(Math.PI * random.NextDouble());
        bool Gap(int k) => random.NextDouble() < (k % 7) / 6.0 * (k % 2 == 0 ? 1 : 0.4);
        return Build(rows, columns, (_, k) => kind switch
        {
            "continuous" => Cauchy(),
            "counts" => Math.Max(0, random.Next(-4, 3)),
            "decimals" => random.Next(-9, 10) / 10.0,
            "close" => k % 3 == 0 ? 1 + random.Next(4 * rows) * 1e-13 : Cauchy(),
            "extremes" => Extremes[random.Next(Extremes.Length)],
            "gaps" => Gap(k) ? double.NaN : Cauchy(),
            _ => Gap(k) ? double.NaN : random.Next(4),
        });
    }

    /// <summary>Standard normal noise, which a function of the row, the column and the noise may reshape.</summary>
    public static double[,] Noise(int rows, int columns, int seed, Func<int, int, double, double>? shape = null)
    {
        var random = new Random(seed);
        return Build(rows, columns, (i, k) =>
        {
            double noise =
                Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
            return shape?.Invoke(i, k, noise) ?? noise;
        });
    }

    /// <summary>150 rows, which change after every 30: in level, spread, column 5 and dependence.</summary>
    public static double[,] FourKinds(int columns)
    {
        double[,] shared = Noise(150, 1, 1);
        return Noise(150, columns, 0, (i, k, noise) => (i < 30 ? 0 : k % 2 * 2 - 1) + (i >= 90 && k == 5 ? 20 : 0)
            + (i < 60 ? noise : i < 120 ? 2 * noise : 1.6 * noise + 1.2 * Math.Sign(shared[i, 0])));
    }

    /// <summary>AR(1) rows at 0.6, which a function of the row, the column and the value may reshape.</summary>
    public static double[,] Remembering(int rows, int columns, Func<int, int, double, double> shape)
    {
        double[] latest = new double[columns];
        return Noise(rows, columns, 0, (i, k, noise) => shape(i, k, latest[k] = 0.6 * latest[k] + 0.8 * noise));
    }

    /// <summary>Runs a part of the core on a matrix.</summary>
    public static unsafe void InCall(double[,] x, Action<Call, MatrixView> body)
    {
        Report report = default;
        var state = new CallState(&report, Managed.Host);
        var call = new Call(&state);
        fixed (double* values = x)
        {
            body(call,
                new MatrixView(values, ElementType.Float64, x.GetLength(0), x.GetLength(1), 8 * x.GetLength(1), 8));
        }

        Assert.Equal(Status.Ok, call.End());
    }

    /// <summary>How many of the seeds from 0 up make a trial true.</summary>
    public static int Tally(int seeds, Func<int, bool> trial) => Enumerable.Range(0, seeds).Count(trial);

    public static DakOptions For(string kind, Ties ties = Ties.Midrank) =>
        new()
        {
            Ties = ties,
            NanPolicy = kind.EndsWith("gaps", StringComparison.Ordinal) ? NanPolicy.Omit : NanPolicy.Raise
        };

    public static double[,] Build(int rows, int columns, Func<int, int, double> value)
    {
        double[,] x = new double[rows, columns];
        for (int i = 0; i < rows * columns; i++)
        {
            x[i / columns, i % columns] = value(i / columns, i % columns);
        }

        return x;
    }

    public static double[,] Rows(this double[,] x, int first, int count) =>
        Build(count, x.GetLength(1), (i, k) => x[first + i, k]);

    public static double[,] Columns(this double[,] x, int first, int count) =>
        Build(x.GetLength(0), count, (i, k) => x[i, first + k]);

    public static double[,] Reorder(this double[,] x, int[] order) =>
        Build(order.Length, x.GetLength(1), (i, k) => x[order[i], k]);

    public static double[] Flat(this double[,] x) => [.. x.Cast<double>()];

    public static IEnumerable<int[]> Orders(int n) => n == 0
        ? [[]]
        : Orders(n - 1).SelectMany(order =>
            Enumerable.Range(0, n).Select(place => (int[])[.. order[..place], n - 1, .. order[place..]]));

    public static void Close(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-12) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);

    public static void SameBits(IEnumerable<double> expected, IEnumerable<double> actual) =>
        Assert.Equal(expected.Select(BitConverter.DoubleToInt64Bits), actual.Select(BitConverter.DoubleToInt64Bits));

    public static void Refused(Status status, string words, Action action)
    {
        DakException error = Assert.Throws<DakException>(action);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
        Assert.Equal(status, error.Status);
    }

    public static Warnings WarningsOf(DakOptions options, Action<DakOptions> action)
    {
        Warnings seen = Warnings.None;
        action(options with { OnWarning = (warning, _) => seen |= warning });
        return seen;
    }

    /// <summary>The text of the one warning that an action gives.</summary>
    public static string Warned(Warnings expected, DakOptions options, Action<DakOptions> action)
    {
        List<(Warnings Kind, string Text)> seen = [];
        action(options with { OnWarning = (warning, text) => seen.Add((warning, text)) });
        Assert.Equal([expected], seen.Select(warning => warning.Kind));
        return seen[0].Text;
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "Dak.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);

    public static double[,] Summed(double[,] moves)
    {
        double[] latest = new double[moves.GetLength(1)];
        return Build(moves.GetLength(0), moves.GetLength(1), (i, k) => latest[k] += moves[i, k]);
    }
}
