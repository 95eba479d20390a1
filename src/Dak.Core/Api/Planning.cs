using System.Text;
using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Theory;

namespace Dak;

/// <summary>The paper's theory as planning tools, and its examples.</summary>
public static unsafe class Planning
{
    /// <summary>K(n), over the splits 2 to n - 2.</summary>
    public static double[,] NullCovariance(long n) =>
        Managed.Run(null, (call, _) => PlanningMethods.Covariance(call, n), ToMatrix);

    /// <summary>The mean of the scan of n rows with a change after <paramref name="location"/>.</summary>
    public static ExpectedScanResult ExpectedScan(long n, long location, double delta = 1) => Managed.Run(
        null,
        (call, _) => PlanningMethods.Expectation(call, n, location, delta),
        layout => new ExpectedScanResult(layout));

    /// <summary>
    /// The signal factor of a "gaussian_shift" or a "cauchy_scale" change, averaged over the columns' sizes.
    /// </summary>
    public static double SignalFactor(string change, ReadOnlySpan<double> sizes, long? n = null)
    {
        byte[] name = Encoding.UTF8.GetBytes(change);
        fixed (double* values = sizes)
        {
            var block = new Block<double>(values, sizes.Length);
            return Managed.Run(
                null, (call, _) => PlanningMethods.Signal(call, name, block, n ?? Options.Unset), delta => delta);
        }
    }

    /// <summary>
    /// What a test can expect of n x d data. The null scale defaults to that of independent continuous columns.
    /// </summary>
    public static PowerResult Power(
        long n,
        long location,
        double delta,
        long d,
        double? sigma = null,
        double varianceBound = 16,
        DakOptions? options = null)
    {
        StudyLayout study = StudyOf(n, location, delta, sigma) with { VarianceBound = varianceBound };
        return Managed.Run(
            options, (call, core) => PowerMethods.Power(call, core, study, d), layout => new PowerResult(layout));
    }

    /// <summary>The fewest columns at which the local power reaches the one wanted.</summary>
    public static long DimensionNeeded(
        long n, long location, double delta, double power = 0.8, double? sigma = null, DakOptions? options = null)
    {
        StudyLayout study = StudyOf(n, location, delta, sigma);
        return Managed.Run(options, (call, core) => PowerMethods.DimensionNeeded(call, core, study, power), d => d);
    }

    /// <summary>The paper's bounds for its monitor, at the window and run length of the options.</summary>
    /// <param name="detection">The chance of an alarm while the window holds the change.</param>
    /// <param name="sigmaRatio">The null scale after the change over that before it.</param>
    public static MonitorBoundsResult MonitorBounds(
        double detection = 0, double sigmaRatio = 1, DakOptions? options = null) => Managed.Run(
        options,
        (call, core) => PowerMethods.Bounds(call, core, detection, sigmaRatio),
        layout => new MonitorBoundsResult(layout));

    /// <summary>One of the paper's twelve examples, such as "cauchy_scale". A location of n gives no change.</summary>
    public static double[,] Simulate(string example, long n = 40, long d = 1000, long location = 15, long seed = 0)
    {
        byte[] name = Encoding.UTF8.GetBytes(example);
        return Managed.Run(
            new DakOptions { Seed = seed },
            (call, core) => PlanningMethods.Simulate(call, core, name, n, d, location),
            ToMatrix);
    }

    private static StudyLayout StudyOf(long n, long location, double delta, double? sigma) =>
        new() { N = n, Location = location, Delta = delta, Sigma = sigma ?? Options.Unset };

    private static double[,] ToMatrix(ArrayLayout layout)
    {
        double[,] matrix = new double[layout.Rows, layout.Columns];
        layout.Values.Block(matrix.Length).Span.CopyTo(MemoryMarshal.CreateSpan(ref matrix[0, 0], matrix.Length));
        return matrix;
    }
}
