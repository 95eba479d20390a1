using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Adaptive;

/// <summary>
/// The logs of the plain view's last ratios at the short reaches. With very many columns a ratio hardly varies, and
/// the fitted noise can err by more than a small step adds. A background that moves steadily is one case: the model
/// takes its few directions for chance, though they give every row the same ratio.
/// </summary>
internal readonly struct RecentRatios(Allocator memory)
{
    /// <summary>Counted in <see cref="Reaches.All"/>.</summary>
    public const int Scales = 4;

    /// <summary>For each scale: the rows of its reach, and those before them that it is compared with.</summary>
    public const int Length = 32;

    // The fewest and the most ratios that it is compared with, and the newest of them, which it must also exceed.
    private const int Fewest = 12, Most = 24, Nearest = 3;

    // In fewer columns chance hides the errors of the model.
    private const int LeastColumns = 2000;

    // They are used if their mean is so many deviations from the model's, and they are steady: their variance is at
    // most this over the columns. A random slow factor is never that steady for long.
    private const double Wrong = 1, Steady = 2;

    /// <summary>Newest first, and NaN where there was none.</summary>
    public readonly Block<double> Logs = memory.Take<double>(Scales * Length);

    /// <summary>A new fit has multiplied a scale's ratios by this.</summary>
    public void Rebase(int scale, double factor) => Vectors.Shift(Logs.Slice(scale * Length, Length), LogOf(factor));

    /// <summary>Notes a ratio, and gives its normal score among the earlier ones. NaN where the model serves.</summary>
    /// <param name="ratio">NaN if there is none at this row.</param>
    public double Score(int scale, double ratio, long columns)
    {
        Span<double> logs = Logs.Slice(scale * Length, Length), earlier = stackalloc double[Most];
        logs[..^1].CopyTo(logs[1..]);
        logs[0] = LogOf(ratio);

        int reach = Reaches.All[scale];
        logs.Slice(reach, Most).CopyTo(earlier);
        earlier = Sides.DropMissing(earlier);
        if (columns < LeastColumns || earlier.Length < Fewest || double.IsNaN(logs[0]))
        {
            return double.NaN;
        }

        double mean = Sides.Mean(earlier), departure = logs[0] - Math.Max(mean, Sides.Mean(earlier[..Nearest]));
        Vectors.Shift(earlier, -mean);
        double variance = Vectors.Dot(earlier, earlier) / (earlier.Length - 1);
        double deviation = Math.Sqrt(Math.Max(variance, RatioLaw.LeastVariance(columns)));

        // Neighbouring ratios share rows, the more so at a longer reach.
        return Math.Abs(mean) > Wrong * deviation && variance <= Steady / columns
            ? PortableMath.StudentScore(departure / deviation, freedom: 4.0 * earlier.Length / reach)
            : double.NaN;
    }

    public void Restart() => Logs.Span.Fill(double.NaN);

    private static double LogOf(double ratio) =>
        ratio is > 0 and < double.MaxValue ? PortableMath.Log(ratio) : double.NaN;
}
