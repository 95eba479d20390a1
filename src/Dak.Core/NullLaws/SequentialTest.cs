namespace Dak.Core;

/// <summary>
/// A permutation test that stops drawing once a rejection is ruled out (Besag and Clifford, 1991), so an
/// unremarkable statistic costs tens of draws whatever the level.
/// </summary>
internal struct SequentialTest
{
    /// <summary>With fewer draws than this many over the level, the decision would be noticeably random.</summary>
    public const int Exceedances = 10;

    private Permuter permuter;
    private Permuter.Workspace workspace;

    public static bool TryCreate(ref Call call, ref Arena arena, int capacity, bool gaps, out SequentialTest test)
    {
        test = default;
        return Permuter.TryCreate(ref call, ref arena, capacity, gaps, out test.permuter)
            && Permuter.Workspace.TryCreate(ref call, ref arena, capacity, out test.workspace);
    }

    public static long DrawsFor(double level) => (long)Math.Ceiling(Exceedances / level) - 1;

    /// <summary>
    /// A valid p-value for <paramref name="observed"/>, the largest z at least <paramref name="margin"/> rows from
    /// each end. It is at most <paramref name="level"/> exactly when that of all the draws would be.
    /// </summary>
    public bool TryPValue(
        ref Call call, in ScanCurve curve, int margin, double observed, double level, long draws, long seed, out double pValue)
    {
        pValue = 1;
        if (curve.IsFlat)
        {
            return true;
        }

        if (!permuter.TryLoad(ref call, curve, margin, curve.Rows - margin))
        {
            return false;
        }

        long allowance = PermutationLaw.Allowance(level, draws + 1), asLarge = 0;
        double bar = observed - Permuter.Tolerance(observed);
        for (long draw = 0; draw < draws; draw++)
        {
            if (permuter.Draw(seed, draw, workspace) >= bar && ++asLarge >= allowance)
            {
                pValue = (double)asLarge / (draw + 1);
                return true;
            }

            if ((curve.Rows > 256 || draw % 256 == 255) && !call.Proceed((double)draw / draws))
            {
                return false;
            }
        }

        pValue = (1.0 + asLarge) / (1 + draws);
        return true;
    }
}
