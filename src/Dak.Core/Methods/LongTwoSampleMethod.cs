using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Diagnostics;
using Dak.Core.Layouts;
using Dak.Core.NullLaws;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;
using Dak.Core.TwoGroups;

namespace Dak.Core.Methods;

/// <summary>As <see cref="TwoSampleMethod"/>, for more rows than pair sums can hold.</summary>
internal static class LongTwoSampleMethod
{
    /// <summary>The data and the options must have been checked.</summary>
    public static TwoSampleLayout Perform(Call call, in Options options, in MatrixView x)
    {
        if (options.NanPolicy == NanPolicy.Raise)
        {
            CellErrors.RefuseAnyMissing(call, x);
        }

        int rows = (int)x.Rows, split = (int)options.Location;
        Run smaller = split <= rows - split ? new Run(0, split) : new Run(split, rows);
        var orders = new ColumnOrders(call, x);
        var sums = new GroupSums(call, orders, smaller, options.Ties, options.Draws());
        var sampled = SampledPairs.Of(call, orders, options.Ties);
        if (call.Failed)
        {
            return default;
        }

        // W = -K(t,t) times the sum of A, and z = W / sqrt(V K(t,t)). A tiny V is rounding error.
        double factor = NullCovariance.At(rows, split, split), alpha = options.TestAlpha();
        bool isFlat = sampled.Variance < 1e-6;
        Span<double> z = sums.Evened.Span;
        Vectors.Scale(z, isFlat ? 0 : -Math.Sqrt(factor / sampled.Variance));
        Vectors.Shift(z, 0);
        TestOutcome outcome = PermutationTest.Compare(z[0], z[1..], alpha);

        NoPower.WarnIfTooFewDraws(call, new RowOrders(rows, options.Permutations, options.Seed), alpha);
        NoPower.WarnIfGroupsAreTooSmall(call, split, rows - split, alpha);
        NoPower.WarnIfBlind(call, isFlat, isObserved: sums.InAll > 0, options.Ties);
        Doubts.WarnIfGroupIsFuller(call, sums.InGroup / smaller.Rows, sums.InAll / rows);
        bool areDependent = sampled.SignScore > Autocorrelation.SignBar;
        return ModelAnswer.OfGroups(call, options, new Source(x), areDependent, new TwoSampleLayout
        {
            Discrepancy = isFlat ? 0 : -factor * sums.Observed / (2.0 * rows * x.Columns),
            Statistic = outcome.Statistic,
            PValue = outcome.PValue,
            CriticalValue = outcome.CriticalValue,
            Reject = outcome.Rejects,
            Alpha = alpha,
            Permutations = options.Permutations,
        });
    }
}
