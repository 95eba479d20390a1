using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>
/// Many columns as one series of vectors. The model sees only the inner products of its rows, so neither the order of
/// the columns nor their signs matter.
/// </summary>
internal static class Pooling
{
    // With more, the model's own slight errors would count as changes.
    private const double MostFreedom = 600;

    // Differences over so many rows show slow factors, and a step is still in few of them.
    private const int Lag = 6, MostDamped = 8;

    // A direction with this many times the variance of the ordinary ones is a shared factor.
    private const double Factor = 2;

    // So many blocks of rows give a usable estimate of freedom.
    private const int LeastBlocks = 10, MostBlocks = 200, MostStretches = 8;

    private const int Iterations = 24;

    /// <summary>A vector for each row, with no more entries than there are rows. In scratch memory.</summary>
    /// <param name="columns">They have no gaps, and are centred in place.</param>
    public static Matrix Rows(Call call, Matrix columns)
    {
        for (int column = 0; column < columns.Count && !call.Failed; column++)
        {
            Vectors.Shift(columns[column], -Sides.Mean(columns[column]));
        }

        int n = columns.Length;
        if (columns.Count <= n)
        {
            return columns.Transposed(call);
        }

        var products = new Matrix(call.Scratch, n, n);
        using ScratchScope scope = call.Scope();
        Matrix rows = columns.Transposed(call);
        for (int i = 0; i < n && call.Continues(0); i++)
        {
            for (int j = 0; j <= i; j++)
            {
                products[i][j] = Vectors.Dot(rows[i], rows[j]);
            }
        }

        Cholesky.Factor(call, products);
        return products;
    }

    /// <summary>
    /// Shrinks the factors that the columns share, in place, so that they hide no change. False if none.
    /// </summary>
    public static bool Damp(Call call, Matrix rows)
    {
        using ScratchScope scope = call.Scope();
        int count = Math.Min(MostDamped, Math.Min(rows.Count / 8, rows.Length - 1));
        Matrix directions = Directions(call, rows, Math.Clamp(rows.Count / 16, 1, Lag));
        Matrix scores = Components(call, directions, count + 1);
        Span<double> axis = call.Scratch.Take<double>(rows.Length).Span;
        bool hasFactor = false;
        for (int k = 0; k < count && call.Continues(0); k++)
        {
            // Slow factors grow with the time scale, so they shrink by their excess variance and not by its root.
            double ratio = Sides.MeanSquare(scores[k]) / Math.Max(Sides.MeanSquare(scores[count]), 0.05 / rows.Length);
            hasFactor |= ratio > Factor;
            directions.Combine(scores[k], axis);
            Vectors.Normalize(axis);
            for (int t = 0; t < rows.Count && ratio > Factor; t++)
            {
                Vectors.Add(rows[t], (1 / ratio - 1) * Vectors.Dot(rows[t], axis), axis);
            }
        }

        return hasFactor;
    }

    /// <summary>
    /// The unit vector from each row to a later one, in which a step counts as little as any other row.
    /// </summary>
    public static Matrix Directions(Call call, Matrix rows, int lag)
    {
        Matrix directions = call.Failed ? default : rows.Part(lag, rows.Count - lag).Copy(call);
        for (int t = 0; t < directions.Count && !call.Failed; t++)
        {
            Vectors.Add(directions[t], -1, rows[t]);
            Vectors.Normalize(directions[t], 1e-9);
        }

        return directions;
    }

    /// <summary>
    /// The rows' scores on their leading principal components, by subspace iteration. In scratch memory.
    /// </summary>
    public static Matrix Components(Call call, Matrix rows, int count)
    {
        var scores = new Matrix(call.Scratch, count, rows.Count);
        using ScratchScope scope = call.Scope();
        var directions = new Matrix(call.Scratch, count, rows.Length);
        Generator random = Seeds.StartingVector();
        foreach (ref double score in scores.Values.Span)
        {
            score = random.Uniform() - 0.5;
        }

        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            for (int k = 0; k < count && call.Continues(0); k++)
            {
                Span<double> direction = directions[k];
                rows.Combine(scores[k], direction);
                for (int earlier = 0; earlier < k; earlier++)
                {
                    Vectors.Add(direction, -Vectors.Dot(direction, directions[earlier]), directions[earlier]);
                }

                Vectors.Normalize(direction, 1e-9);
                for (int t = 0; t < rows.Count; t++)
                {
                    scores[k][t] = Vectors.Dot(rows[t], direction);
                }
            }
        }

        return scores;
    }

    /// <summary>How many independent columns the differences of the rows amount to.</summary>
    public static double FreedomOfDifferences(Call call, Matrix rows) => LeastFreedom(call, rows, width: 2, sign: -1);

    /// <summary>The same of innovations, at the least favourable of all time scales: slow noise has fewer.</summary>
    public static double FreedomOfInnovations(Call call, Matrix innovations, double widest)
    {
        double least = MostFreedom;
        for (int width = 1; 6 * width <= innovations.Count && width <= widest; width *= 2)
        {
            least = Math.Min(least, LeastFreedom(call, innovations, width, sign: 1));
        }

        return least;
    }

    private static double LeastFreedom(Call call, Matrix rows, int width, double sign)
    {
        // A factor may act in one stretch alone. A stretch's estimate is rough, so it counts only if it is far lower.
        double whole = Freedom(call, rows, width, sign), least = whole;
        int stretches = Math.Min(MostStretches, rows.Count / (width * LeastBlocks));
        int length = rows.Count / Math.Max(1, stretches);
        for (int k = 0; k < stretches && !call.Failed; k++)
        {
            least = Math.Min(least, Freedom(call, rows.Part(k * length, length), width, sign));
        }

        return 2 * least < whole ? least : whole;
    }

    // One over the mean squared cosine between blocks of rows. The sign is that of each block's first row.
    private static double Freedom(Call call, Matrix rows, int width, double sign)
    {
        using ScratchScope scope = call.Scope();
        int all = rows.Count / width, most = Math.Min(all, MostBlocks), count = 0;
        var blocks = new Matrix(call.Scratch, most, rows.Length);
        double total = 0;
        for (int k = 0; k < most && rows.Length > 1 && call.Continues(0); k++)
        {
            Span<double> block = blocks[count];
            block.Clear();
            for (int first = (int)((long)k * all / most) * width, t = first; t < first + width; t++)
            {
                Vectors.Add(block, t == first ? sign : 1, rows[t]);
            }

            if (Vectors.Normalize(block, 1e-9) > 0)
            {
                for (int earlier = 0; earlier < count; earlier++)
                {
                    total += Arithmetic.Square(Vectors.Dot(block, blocks[earlier]));
                }

                count++;
            }
        }

        return count < 2 ? 1 : Math.Clamp(count * (count - 1) / (2 * total), 1, Math.Min(MostFreedom, rows.Length * 4));
    }
}
