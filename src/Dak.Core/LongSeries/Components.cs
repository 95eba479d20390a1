using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>
/// The leading principal components of columns of scores. Their directions come from differences of neighbouring rows,
/// which steps and drift leave alone. Columns with gaps take no part.
/// </summary>
internal readonly struct Components(Allocator memory, int rows, int columns)
{
    private const int Most = 8, Sampled = 256;

    // Eigenvalues are capped at the next one, and no lower than this share of the first. Chance spreads them over the
    // factor that is not worth damping.
    private const double LowestCap = 1e-3, NotWorthDamping = 3;

    /// <summary>Drawn into (-1, 1), for their products. Few columns have their own products, and need none.</summary>
    public readonly Scores Bounded = new(memory, rows, columns > Features.FewColumns ? Most : 0);

    private readonly Scores values = new(memory, rows, CountFor(columns));
    private readonly Matrix loadings = new(memory, columns, CountFor(columns));

    // The share of each that damping takes away.
    private readonly Block<double> dampings = memory.Take<double>(CountFor(columns));

    /// <summary>Whether the columns move together enough for <see cref="Damp"/> to differ from them.</summary>
    public bool AreStrong => dampings.Span.ContainsAnyExcept(0);

    private int Count => values.Columns;

    public void Find(Call call, in Scores scores)
    {
        using ScratchScope scope = call.Scope();
        int sampled = Math.Min(Sampled, rows / 2);
        var differences = new Matrix(call.Scratch, columns, sampled);
        var products = new Matrix(call.Scratch, sampled, sampled);
        for (int column = 0; column < columns && Count > 0 && call.Continues(0); column++)
        {
            Span<double> own = differences[column];
            if (Moments.Of(scores[column]).Count == rows)
            {
                JointLaw.SampleDifferences(scores[column], own);
                for (int k = 0; k < sampled; k++)
                {
                    Vectors.Add(products[k][..(k + 1)], own[k], own);
                }
            }
        }

        if (!call.Failed && Count > 0)
        {
            products.MirrorLower();
            Take(call, differences, new LeadingEigenpairs(call, products, Count + 1));
            Update(call, scores);
        }
    }

    /// <summary>Once the scores have changed.</summary>
    public void Update(Call call, in Scores scores)
    {
        if (call.Failed || (!AreStrong && Bounded.Columns == 0))
        {
            return;
        }

        for (int component = 0; component < Count; component++)
        {
            values[component].Clear();
        }

        for (int column = 0; column < columns && call.Continues(0); column++)
        {
            for (int component = 0; component < Count; component++)
            {
                Floats.AddObserved(values[component], (float)loadings[column][component], scores[column], 0);
            }
        }

        for (int component = 0; component < Bounded.Columns; component++)
        {
            Span<float> own = values[component], bounded = Bounded[component];
            float scale = (float)(2 * Math.Sqrt(Moments.Of(own).Variance));
            for (int row = 0; row < own.Length; row++)
            {
                bounded[row] = scale > 0 ? own[row] / (Math.Abs(own[row]) + scale) : 0;
            }
        }
    }

    /// <summary>Takes from a column's scores in a run what capping the eigenvalues takes.</summary>
    public void Damp(int column, Run run, Span<float> scores)
    {
        for (int component = 0; component < Count; component++)
        {
            float share = (float)(dampings[component] * loadings[column][component]);
            Floats.AddObserved(scores, -share, values.In(component, run), 0);
        }
    }

    private static int CountFor(int columns) => Math.Min(Most, columns - 1);

    private void Take(Call call, Matrix differences, in LeadingEigenpairs leading)
    {
        double cap = call.Failed ? 0 : Math.Max(leading.Values[Count], LowestCap * leading.Values[0]);
        for (int component = 0; component < Count && cap > 0 && leading.Values[component] > cap; component++)
        {
            double value = leading.Values[component];
            dampings[component] = leading.Values[0] > NotWorthDamping * cap ? 1 - Math.Sqrt(cap / value) : 0;
            for (int column = 0; column < columns; column++)
            {
                loadings[column][component] =
                    Vectors.Dot(differences[column], leading.Directions[component]) / Math.Sqrt(value);
            }
        }
    }
}
