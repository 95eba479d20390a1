using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>
/// The first principal component of the winsorized values, each column in units of its own noise. Unlike ranks, it
/// keeps the size and the shape of a change. In scratch memory.
/// </summary>
internal readonly struct LeadingComponent
{
    // Noise in many columns, autocorrelated or not, has leading components of nearly equal variance.
    private const double Lead = 1.5;

    // A gap is long beyond so many rows, and one in so many of all the rows.
    private const int LongGap = 10;

    public readonly Panel Scores;

    /// <summary>The scores of the values as they were, in which lone wild ones still show.</summary>
    public readonly Block<double> Raw;

    /// <summary>Of each row over all the columns, relative to the median. It is empty if they are too few.</summary>
    public readonly Block<double> Variances;

    /// <summary>It is clearly larger than the next. Otherwise its shape means nothing.</summary>
    public readonly bool StandsOut;

    // What each column has of it, in the column's own units.
    private readonly Block<double> loadings;

    public LeadingComponent(Call call, in Panel panel)
    {
        Scores = panel.With(call, call.Scratch.Take<double>(panel.Length));
        Raw = call.Scratch.Take<double>(panel.Length);
        Variances = call.Scratch.Take<double>(panel.Width >= Volatility.FreedomForEachRow ? panel.Length : 0);
        loadings = call.Scratch.Take<double>(panel.Width);
        using ScratchScope scope = call.Scope();
        Panel own = panel.Copy(call);
        SilenceAbsentees(call.Failed ? default : own);
        Winsorizing.Apply(call, own, variances: []);
        GapFilling.Fill(call, own);
        for (int column = 0; column < own.Width && call.Continues(0); column++)
        {
            using ScratchScope inner = call.Scope();
            loadings[column] = Differences.Scale(call, Differences.Sizes(call, own.Columns[column], own.Times.Span));
            Vectors.Scale(own.Columns[column], 1 / loadings[column]);
            own.Grains[column] /= loadings[column];
        }

        Matrix rows = Pooling.Rows(call, own.Columns), component = Pooling.Components(call, rows, count: 2);
        Block<double> variances = Volatility.Running(call, Scaling.Distances(call, rows), own.Grain);
        if (call.Failed)
        {
            return;
        }

        variances.Span[..(int)Variances.Length].CopyTo(Variances.Span);
        Vectors.Scale(Variances.Span, 1 / Order.Median(variances.Span));

        component[0].CopyTo(Scores.Columns[0]);
        Scores.Grains[0] = own.Grain;
        double squares = Vectors.Dot(component[0], component[0]) + Differences.Negligible;

        for (int column = 0; column < own.Width; column++)
        {
            Span<double> values = own.Columns[column];
            double loading = Vectors.Dot(values, component[0]) / squares;
            for (int t = 0; t < own.Length; t++)
            {
                double given = panel.Columns[column][t];
                Raw[t] += loading * (double.IsNaN(given) ? values[t] : given / loadings[column]);
            }

            loadings[column] *= loading;
        }

        StandsOut = Sides.MeanSquare(component[0]) > Lead * Sides.MeanSquare(component[1]);
    }

    /// <summary>In place.</summary>
    public void RemoveFrom(Call call, in Panel panel)
    {
        for (int column = 0; column < panel.Width && !call.Failed; column++)
        {
            Vectors.Add(panel.Columns[column], -loadings[column], Scores.Columns[0]);
        }
    }

    // The filling of a long gap is level, which would bend a trend. Such a column is set to zero.
    private static void SilenceAbsentees(in Panel panel)
    {
        for (int column = 0; column < panel.Width; column++)
        {
            int gap = 0, longest = 0;
            foreach (double value in panel.Columns[column])
            {
                gap = double.IsNaN(value) ? gap + 1 : 0;
                longest = Math.Max(longest, gap);
            }

            if (longest > Math.Max(LongGap, panel.Length / LongGap))
            {
                panel.Columns[column].Clear();
                panel.Grains[column] = 0;
            }
        }
    }
}
