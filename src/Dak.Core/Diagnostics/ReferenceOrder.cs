using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Kernels;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Diagnostics;

/// <summary>Whether the order of a reference's rows carries anything: autocorrelation, a drift or a change.</summary>
internal static class ReferenceOrder
{
    private const int CheckedRows = 500;
    private const double ChangeLevel = 0.001;

    public static bool Matters(Call call, in MatrixView reference, RankRules rules)
    {
        using ScratchScope scope = call.Scope();
        PairSums sums = new Source(reference.SliceRows(0, Math.Min(reference.Rows, CheckedRows))).Sum(call, rules);

        // The first check sets changes aside, and so a drift that can be cut into them.
        return Autocorrelation.IsPresent(call, new RunSums(sums), changes: [])
            || PermutationRunTest.RejectsWhole(call, sums, ChangeLevel);
    }
}
