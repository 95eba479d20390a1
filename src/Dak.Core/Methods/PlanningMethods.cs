using Dak.Core.Checks;
using Dak.Core.Layouts;
using Dak.Core.NullLaws;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.Theory;

namespace Dak.Core.Methods;

/// <summary>The paper's formulas for the scan, and its examples.</summary>
internal static class PlanningMethods
{
    public static double CriticalValue(Call call, long n, double alpha)
    {
        Require.Rows(call, n);
        Require.Probability(call, "alpha", alpha);
        Require.GaussianAlpha(call, alpha);
        return call.Failed ? 0 : new GaussianLimit((int)n, standardized: false).Quantile(call, alpha);
    }

    /// <summary>K(n), over the splits 2 to n - 2.</summary>
    public static ArrayLayout Covariance(Call call, long n)
    {
        Require.Rows(call, n);
        long side = n - 3;
        Block<double> values = call.Output.Take<double>(side * side);
        if (call.Failed)
        {
            return default;
        }

        for (long s = 0; s < side; s++)
        {
            for (long t = 0; t < side; t++)
            {
                values[s * side + t] = NullCovariance.At(n, Math.Min(s, t) + 2, Math.Max(s, t) + 2);
            }
        }

        return new ArrayLayout { Rows = side, Columns = side, Values = values };
    }

    public static void CheckChange(Call call, long n, long location, double delta)
    {
        Require.Rows(call, n);
        Require.Split(call, location, n);
        Require.Share(call, "delta", delta);
    }

    public static ExpectedScanLayout Expectation(Call call, long n, long location, double delta)
    {
        CheckChange(call, n, location, delta);
        Block<long> splits = ScanMethod.AllSplits(call, n);
        Block<double> shape = call.Output.Take<double>(n - 3);
        Block<double> mean = call.Output.Take<double>(n - 3);
        if (call.Failed)
        {
            return default;
        }

        for (int t = 2; t <= n - 2; t++)
        {
            shape[t - 2] = ExpectedScan.Lambda(n, location, t);
            mean[t - 2] = shape[t - 2] * delta;
        }

        double gap = ExpectedScan.Separation(n, location);
        return new ExpectedScanLayout { Count = n - 3, Splits = splits, Shape = shape, Mean = mean, Gap = gap };
    }

    /// <param name="n">The number of rows, or unset for the population value.</param>
    public static double Signal(Call call, ReadOnlySpan<byte> change, Block<double> sizes, long n)
    {
        var family = (ChangeFamily)Require.OneOf(call, "change", Spellings.ChangeFamily, change);
        Require.Count(call, "the length of size", sizes.Length, 1);
        Require.CountIfSet(call, "n", n, Limits.MinRows);
        for (long k = 0; k < sizes.Length && !call.Failed; k++)
        {
            if (family == ChangeFamily.CauchyScale)
            {
                Require.Positive(call, "size", sizes[k]);
            }
            else if (!double.IsFinite(sizes[k]))
            {
                call.Refuse($"size must be finite, not {sizes[k]}");
            }
        }

        return SignalFactor.Of(call, family, sizes, n == Options.Unset ? null : n);
    }

    public static ArrayLayout Simulate(
        Call call, in Options options, ReadOnlySpan<byte> name, long n, long d, long location)
    {
        var example = (Example)Require.OneOf(call, "example", Spellings.Example, name);
        Require.Count(call, "n", n, 1, int.MaxValue);
        Require.Count(call, "d", d, 1, int.MaxValue);
        if (location < 0 || location > n)
        {
            call.Refuse($"location must be from 0 to n = {n}, not {location}; location = n gives no change");
        }

        Block<double> values = call.Output.Take<double>(n * d);
        for (long i = 0; i < n && call.Continues((double)i / n); i++)
        {
            Examples.FillRow(values.Slice(i * d, (int)d), example, options.Seed, i, changed: i >= location);
        }

        return new ArrayLayout { Rows = n, Columns = d, Values = values };
    }
}
