using Dak.Core.Data;
using Dak.Core.Kernels;
using Dak.Core.NullLaws;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Monitoring;

/// <summary>
/// The scales of the paper's monitor (section 5.2). Their squares are averaged over every window of the reference.
/// </summary>
/// <param name="Hac">Zero unless it was asked for.</param>
internal readonly record struct ReferenceScale(double Hac, double Whitened, double Coverage)
{
    /// <param name="bandwidth">That of the HAC scale, or null to do without it.</param>
    public static ReferenceScale Of(Call call, in MatrixView reference, RankRules rules, long window, int? bandwidth)
    {
        long windows = reference.Rows - window + 1;
        double hac = 0, whitened = 0, squaredCoverage = 0;
        for (long first = 0; first < windows; first++)
        {
            // A lone window reports its own progress.
            if (windows > 1 && !call.ContinuesOuter((double)first / windows))
            {
                return default;
            }

            using ScratchScope scope = call.Scope();
            MatrixView rows = reference.SliceRows(first, window);
            HacScale scale = bandwidth is int lags
                ? HacScale.Estimate(call, rows, rules, lags)
                : new HacScale(ColumnPass.Sum(call, rows, rules), Variance: 0);
            var pairs = new CentredDistances(call.Scratch, (int)window);
            if (call.Failed)
            {
                CellErrors.RestateMissing(call, reference);
                return default;
            }

            pairs.Load(scale.Sums, Run.All((int)window));
            hac += scale.Variance;
            whitened += reference.Columns * pairs.Variance;
            squaredCoverage += scale.Sums.SquaredCoverage();
        }

        return new ReferenceScale(
            Math.Sqrt(hac / windows), Math.Sqrt(whitened / windows), Math.Sqrt(squaredCoverage / windows));
    }
}
