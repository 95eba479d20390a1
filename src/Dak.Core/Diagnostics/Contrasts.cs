using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Scan;

namespace Dak.Core.Diagnostics;

/// <summary>How much of the rows' differences a contrast explains. For a unit contrast p it is -p'Ap.</summary>
internal static class Contrasts
{
    /// <summary>Writes -Ap, which is each row's position along the contrast, and returns what p explains.</summary>
    public static double Project<TView>(
        TView view, ReadOnlySpan<double> contrast, Span<double> image, Span<double> work)
        where TView : struct, IPairView
    {
        image.Clear();
        for (int i = 1; i < view.Rows; i++)
        {
            Span<double> earlier = work[..i];
            view.FillRow(i, earlier);
            image[i] = Vectors.Dot(earlier, contrast);
            Vectors.Add(image[..i], contrast[i], earlier);
        }

        Vectors.Scale(image, -view.Unit);
        return Arithmetic.Dot(image, contrast);
    }

    /// <summary>What a run explains by having a level of its own.</summary>
    public static double OfLevel<TView>(TView view, Run run, Span<double> work) where TView : struct, IPairView
    {
        double within = 0;
        for (int i = run.First; i < run.End; i++)
        {
            view.FillRow(i, work[..i]);
            within += Vectors.Sum(work[run.First..i]);
        }

        return -2 * within * view.Unit / run.Rows;
    }
}
