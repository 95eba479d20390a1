using Dak.Core.Inference;
using Dak.Core.NullLaws;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak.Core.Views;

/// <summary>The four views of a run that its pair matrix gives. In scratch memory.</summary>
internal readonly struct PairViews
{
    // Their shares of the level.
    private const double PlainShare = 0.55, DampedShare = 0.15, SpreadShare = 0.18, AlignedShare = 0.12;

    // In fewer rows the other views would only cost the paper's its power.
    private const int LeastRows = 10;

    // The mean of G(i,j)^2 in one untied column, over the squared mean of G(i,i).
    private const double OneColumnVariance = 0.4;

    private readonly RunGram gram;
    private readonly DampedProducts dampedProducts;
    private readonly Alignments alignments;
    private readonly RowScores ownSpreads;
    private readonly PairScan plain, damped, spread, aligned;
    private readonly long columns;
    private readonly bool hasSpread, hasDirections;

    public PairViews(Call call, in SummedRun summed)
    {
        columns = summed.Sums.Columns;
        gram = RunGram.Of(call, summed);
        hasSpread = gram.Rows >= LeastRows;
        hasDirections = hasSpread && columns > 1;
        plain = PairScan.Of(call, new PlainProducts(gram));
        LeadingEigenpairs leading = hasDirections ? CappedSpectrum.Directions(call, gram, columns) : default;
        if (hasDirections && !call.Failed)
        {
            dampedProducts = new DampedProducts(CappedSpectrum.ForShifts(gram, leading));
            damped = PairScan.Of(call, dampedProducts);
            alignments = new Alignments(call, gram);
            aligned = PairScan.Of(call, alignments);
        }

        ownSpreads = new RowScores(call, CappedSpectrum.OwnSpreads(call, gram, leading, columns).Span);
        spread = hasSpread && !call.Failed ? PairScan.Of(call, new ScoreProducts(ownSpreads)) : default;
    }

    /// <summary>The spread of each row that the columns do not share.</summary>
    public RowScores OwnSpreads => ownSpreads;

    /// <summary>All the spread of each row.</summary>
    public ReadOnlySpan<double> Spreads => gram.Spreads.Span;

    /// <summary>
    /// How many columns count as one: the variance of the scan over what independent columns would give.
    /// </summary>
    public double DesignEffect
    {
        get
        {
            double left = 1 - PairScan.Explained(plain.Z[Order.FirstMaximum(plain.Z.Span)], gram.Rows);
            double ifIndependent = OneColumnVariance * gram.MeanSpread * gram.MeanSpread / columns;
            return ifIndependent > 0 ? Math.Max(1, plain.Variance * left / ifIndependent) : 1;
        }
    }

    public void AddEvidence(Call call, ref ViewCurves curves)
    {
        curves.Add(View.Plain, PairScan.Evidence(call, plain.Z, new PlainProducts(gram)));
        if (hasDirections)
        {
            curves.Add(View.Damped, PairScan.Evidence(call, damped.Z, dampedProducts));

            // Rows differ widely in how far they lie along the shared lines, so this likelihood is too sure of itself.
            Block<double> evidence = PairScan.Evidence(call, aligned.Z, alignments);
            Vectors.Scale(evidence.Span, 0.5);
            curves.Add(View.Aligned, evidence);
        }

        if (hasSpread)
        {
            curves.Add(View.Spread, ownSpreads.Evidence(call));
        }
    }

    /// <param name="margin">The fewest rows on each side of a split.</param>
    public Chance PValue(Call call, int margin, Draws draws, double level)
    {
        if (call.Failed)
        {
            return new Chance(1, IsExact: true);
        }

        int blocks = plain.Blocks.Rows;
        var splits = Splits.Within(blocks, Math.Max(Splits.LeastMargin, margin * blocks / gram.Rows));
        ReadOnlySpan<WeightedView> views =
        [
            new(plain.Blocks, PlainShare), new(damped.Blocks, DampedShare),
            new(spread.Blocks, SpreadShare), new(aligned.Blocks, AlignedShare),
        ];
        return JointTest.PValue(call, views, splits, draws, level);
    }
}
