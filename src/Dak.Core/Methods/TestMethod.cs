using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Detection;
using Dak.Core.Diagnostics;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Layouts;
using Dak.Core.NullLaws;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Methods;

/// <summary>Is there a change? The permutation test, and the paper's two Gaussian ones.</summary>
internal static class TestMethod
{
    public static void Check(Call call, in Options options, in Source source)
    {
        OptionChecks.TestMethod(call, options);
        OptionChecks.BandwidthApplies(call, options);
        ModelAnswer.Check(call, options);
        if (IsGaussian(options) && options.MaxLag > 0)
        {
            call.Refuse("max_lag applies only to method='permutation'");
        }

        if (options.Method == Method.Hac && source.IsAccumulated)
        {
            call.Refuse(
                "method='hac' needs the columns in order and cannot work in blocks; use 'permutation' or 'whitened', "
                + "or pass a dense array");
        }

        SourceChecks.Check(call, options, source);
        OptionChecks.LagFits(call, options, source.Rows, options.TestAlpha());
        if (IsGaussian(options))
        {
            Require.GaussianAlpha(call, options.TestAlpha());
        }
    }

    public static TestLayout Perform(Call call, in Options options, Source source)
    {
        Check(call, options, source);
        if (call.Failed)
        {
            return default;
        }

        bool isHac = options.Method == Method.Hac;
        int bandwidth = isHac ? OptionChecks.Bandwidth(call, options, source.Matrix.Columns) : 0;
        HacScale hac = isHac ? HacScale.Estimate(call, source.Matrix, options.Rules(), bandwidth) : default;
        PairSums sums = isHac ? hac.Sums : source.Sum(call, options.Rules());
        ScanCurve curve = ScanCurve.Of(call, sums);
        Block<ScanLayout> scan = call.Output.Copy([ScanMethod.Present(call, curve)]);
        if (call.Failed)
        {
            return default;
        }

        double sigma = isHac ? Math.Sqrt(hac.Variance) : curve.Pairs.Sigma;
        Finding found = IsGaussian(options) ? TestGaussian(call, options, curve, sigma) : Permute(call, options, curve);
        var runs = new RunSums(call, sums, source, options.Rules());
        ReadOnlySpan<long> changes = found.Outcome.Rejects ? [found.Location] : [];
        Outcome? modelled =
            ModelAnswer.Of(call, options with { NChanges = 1, MinSize = Splits.LeastMargin }, source, runs, changes);
        if (modelled is Outcome model)
        {
            long location = model.Found.Count > 0 ? model.Found.Items[0].Location : found.Location;
            found = new Finding(ModelAnswer.AsTest(model, options, found.Outcome), location, Permutations: 0);
        }
        else
        {
            Doubts.AboutChanges(call, options, source, runs, changes);
        }

        return new TestLayout
        {
            Statistic = found.Outcome.Statistic,
            PValue = found.Outcome.PValue,
            CriticalValue = found.Outcome.CriticalValue,
            Reject = found.Outcome.Rejects,
            Location = found.Location,
            Sigma = sigma,
            Method = IsGaussian(options) ? options.Method : Method.Permutation,
            Alpha = options.TestAlpha(),
            Permutations = found.Permutations,
            Bandwidth = isHac ? bandwidth : Optional.None,
            MaxLag = options.MaxLag,
            Scan = scan,
            Serial = modelled?.Serial ?? Serial.Independent,
        };
    }

    private static bool IsGaussian(in Options options) => options.Method is Method.Hac or Method.Whitened;

    // With a lag, the levelled sums locate the change and blocks of rows are tested.
    private static Finding Permute(Call call, in Options options, in ScanCurve curve)
    {
        PairSums sums = curve.Pairs.Sums;
        double alpha = options.TestAlpha();
        int lag = (int)options.MaxLag;
        long location = curve.Location;
        ScanCurve tested = curve;
        if (lag > 0 && !curve.IsFlat)
        {
            location = ScanCurve.Of(call, LagLevelling.Level(call, sums, lag)).Location;
            SummedRun blocks = LagBlocks.Exchangeable(call, new SummedRun(sums, Run.All(sums.Rows)), lag, alpha);
            tested = ScanCurve.Of(call, blocks.Sums);
        }

        var orders = RowOrders.AtMost(tested.Rows, options.Draws());
        NoPower.WarnIfTooFewRows(call, sums, alpha);
        NoPower.WarnIfTooFewDraws(call, orders, alpha);
        var splits = Splits.Within(tested.Rows);
        TestOutcome outcome = PermutationTest.Run(call, tested, splits, orders, alpha, options.ThreadCap());
        return new Finding(outcome, location, orders.Count);
    }

    private static Finding TestGaussian(Call call, in Options options, in ScanCurve curve, double sigma)
    {
        if (!curve.IsFlat && sigma == 0)
        {
            Doubts.RefuseZeroHacScale(call, otherMethod: "permutation");
            return default;
        }

        TestOutcome outcome = GaussianTest.Run(call, curve, sigma, options.TestAlpha());
        if (options.Method == Method.Whitened)
        {
            NoPower.WarnIfWhitenedCannotReject(call, curve.Rows, outcome.CriticalValue);
        }
        else if (!curve.IsFlat)
        {
            double whitened = DependentColumns.WhitenedWithinSides(call, curve.Pairs.Sums, (int)curve.Location);
            Doubts.WarnIfHacIsUnreliable(call, sigma, whitened);
        }

        return new Finding(outcome, GaussianTest.Location(curve), Permutations: 0);
    }

    private readonly record struct Finding(TestOutcome Outcome, long Location, long Permutations);
}
