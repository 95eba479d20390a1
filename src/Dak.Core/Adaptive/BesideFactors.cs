using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Views;

namespace Dak.Core.Adaptive;

/// <summary>
/// G without the few directions in which the earlier rows moved most. Where a season or a few slow factors are all the
/// dependence, what is left is independent, and shows a step that they would hide. Capping would leave a part of them.
/// </summary>
internal readonly struct BesideFactors : ISimilarity
{
    /// <summary>Factors drift out of their directions, so only a recent step is believed.</summary>
    public const int LongestReach = 6;

    // The newest rows have no say in the directions, so that a step among them is kept whole.
    private const int Newest = 8;

    // The fewest earlier rows, and the columns that each direction takes.
    private const int LeastRows = 20, ColumnsPerDirection = 3;

    // The last factor has so many times the variance of the next direction.
    private const double StandingOut = 2;

    // What is left counts as independent if neighbours have at most this correlation.
    private const double MostMemory = 0.08;

    private readonly RunGram gram;

    // Each row's place along each direction.
    private readonly Matrix loadings;

    private BesideFactors(RunGram gram, Matrix loadings)
    {
        this.gram = gram;
        this.loadings = loadings;
    }

    public int Rows => gram.Rows;

    /// <summary>In scratch memory. Null unless there are such factors, and they are all the dependence.</summary>
    /// <param name="spareSteps">Of the search for the directions.</param>
    public static BesideFactors? Of(Call call, in Stretch stretch, int mostDirections, int spareSteps)
    {
        int earlier = stretch.Rows - Newest;
        int most = (int)Math.Min(mostDirections, stretch.Sums.Columns / ColumnsPerDirection);
        if (earlier < LeastRows || most == 0)
        {
            return null;
        }

        var gram = RunGram.OfInnovations(call, stretch.Distances, memory: 0);
        var block = new Matrix(call.Scratch, earlier, earlier);
        for (int row = 0; row < earlier; row++)
        {
            gram.Products[row][..earlier].CopyTo(block[row]);
        }

        var leading = new LeadingEigenpairs(call, block, most + 1, spareSteps);
        int count = most;
        while (count > 0 && leading.Values[count - 1] <= StandingOut * leading.Values[count] + 1e-9 * gram.MeanSpread)
        {
            count--;
        }

        var loadings = new Matrix(call.Scratch, count, gram.Rows);
        Span<double> weights = stackalloc double[gram.Rows];
        weights.Clear();
        for (int k = 0; k < count; k++)
        {
            leading.Directions[k].CopyTo(weights);
            gram.Products.Combine(weights, loadings[k]);
            Vectors.Scale(loadings[k], 1 / Math.Sqrt(leading.Values[k]));
        }

        var rest = new BesideFactors(gram, loadings);
        return count > 0 && rest.IsIndependent(earlier) ? rest : null;
    }

    public void Fill(int row, Span<double> earlier)
    {
        gram.Products[row][..earlier.Length].CopyTo(earlier);
        for (int k = 0; k < loadings.Count; k++)
        {
            Vectors.Add(earlier, -loadings[k][row], loadings[k]);
        }
    }

    private bool IsIndependent(int rows)
    {
        double own = 0, withNeighbour = 0;
        for (int row = 1; row < rows; row++)
        {
            own += At(row, row);
            withNeighbour += At(row, row - 1);
        }

        // Each smooth direction that is taken out, and the mean, lowers the correlation by one over the rows.
        return withNeighbour < (MostMemory - (loadings.Count + 1.0) / rows) * own;
    }

    private double At(int i, int j)
    {
        double product = gram.Products[i][j];
        for (int k = 0; k < loadings.Count; k++)
        {
            product -= loadings[k][i] * loadings[k][j];
        }

        return product;
    }
}
