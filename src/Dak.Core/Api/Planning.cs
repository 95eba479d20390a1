using System.Text;
using Dak.Core;

namespace Dak;

/// <summary>The paper's theory as planning tools, and its examples.</summary>
public static unsafe class Planning
{
    /// <summary>K(n), over the splits 2 to n - 2.</summary>
    public static double[,] NullCovariance(long n) => Managed.Run<long, ArrayData, double[,]>(null, n, &ArrayData.Covariance, ToMatrix);

    /// <summary>The mean of the scan of n rows with a change after <paramref name="location"/>.</summary>
    public static ExpectedScanResult ExpectedScan(long n, long location, double delta = 1) =>
        Managed.Run(null, (n, location, delta), &ExpectedScanData.Run, (ExpectedScanData data) => new ExpectedScanResult(data));

    /// <summary>The signal factor of a "gaussian_shift" or a "cauchy_scale" change, averaged over the columns' sizes.</summary>
    public static double SignalFactor(string change, ReadOnlySpan<double> sizes, long? n = null)
    {
        byte[] name = Encoding.UTF8.GetBytes(change);
        fixed (byte* text = name)
        fixed (double* values = sizes)
        {
            return Managed.Run(
                null, (new Block<byte>(text, name.Length), new Block<double>(values, sizes.Length), n ?? Options.Unset),
                &Core.SignalFactor.Run, (double delta) => delta);
        }
    }

    /// <summary>What a test can expect of n x d data. The null scale defaults to that of independent continuous columns.</summary>
    public static PowerResult Power(
        long n, long location, double delta, long d, double? sigma = null, double varianceBound = 16, DakOptions? options = null) =>
        Managed.Run(options, (StudyOf(n, location, delta, sigma) with { VarianceBound = varianceBound }, d), &PowerData.Run,
            (PowerData data) => new PowerResult(data));

    /// <summary>The fewest columns at which the local power reaches the one wanted.</summary>
    public static long DimensionNeeded(
        long n, long location, double delta, double power = 0.8, double? sigma = null, DakOptions? options = null) =>
        Managed.Run(options, (StudyOf(n, location, delta, sigma), power), &PowerData.DimensionNeeded, (long d) => d);

    /// <summary>The paper's bounds for its monitor, at the window and run length of the options.</summary>
    /// <param name="detection">The chance of an alarm while the window holds the change.</param>
    /// <param name="sigmaRatio">The null scale after the change over that before it.</param>
    public static MonitorBoundsResult MonitorBounds(double detection = 0, double sigmaRatio = 1, DakOptions? options = null) =>
        Managed.Run(options, (detection, sigmaRatio), &MonitorBoundsData.Run, (MonitorBoundsData data) =>
            new MonitorBoundsResult(data));

    /// <summary>One of the paper's twelve examples, such as "cauchy_scale". A location of n gives no change.</summary>
    public static double[,] Simulate(string example, long n = 40, long d = 1000, long location = 15, long seed = 0)
    {
        byte[] name = Encoding.UTF8.GetBytes(example);
        fixed (byte* text = name)
        {
            return Managed.Run<(Block<byte>, long, long, long), ArrayData, double[,]>(
                new DakOptions { Seed = seed }, (new Block<byte>(text, name.Length), n, d, location), &Examples.Simulate, ToMatrix);
        }
    }

    private static Study StudyOf(long n, long location, double delta, double? sigma) =>
        new() { N = n, Location = location, Delta = delta, Sigma = sigma ?? Options.Unset };

    private static double[,] ToMatrix(ArrayData data)
    {
        double[,] matrix = new double[data.Rows, data.Columns];
        data.Values.Read(matrix.Length).CopyTo(MemoryMarshal.CreateSpan(ref matrix[0, 0], matrix.Length));
        return matrix;
    }
}
