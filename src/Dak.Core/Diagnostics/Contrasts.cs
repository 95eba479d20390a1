using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Scan;

namespace Dak.Core.Diagnostics;

/// <summary>How much of the rows' differences a contrast explains. For a unit contrast p it is -p'Ap.</summary>
internal static class Contrasts
{
    /// <summary>Writes -Ap, which is each row's position along the contrast, and returns what p explains.</summary>
    public static double Project<TView>(TView view, ReadOnlySpan<double> contrast, Span<double> image)
        where TView : struct, IPairView
    {
        image.Clear();
        double scale = -view.Unit;
        for (int i = 1; i < view.Rows; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double likeness = view.Centred(i, j) * scale;
                image[i] += likeness * contrast[j];
                image[j] += likeness * contrast[i];
            }
        }

        return Arithmetic.Dot(image, contrast);
    }

    /// <summary>What a run explains by having a level of its own.</summary>
    public static double OfLevel<TView>(TView view, Run run) where TView : struct, IPairView
    {
        double within = 0;
        for (int i = run.First; i < run.End; i++)
        {
            for (int j = run.First; j < i; j++)
            {
                within += view.Centred(i, j);
            }
        }

        return -2 * within * view.Unit / run.Rows;
    }
}
