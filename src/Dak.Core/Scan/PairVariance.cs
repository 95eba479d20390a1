using Dak.Core.Data;
using Dak.Core.Kernels;

namespace Dak.Core.Scan;

/// <summary>
/// The null variance of A(i,j) for a pair with coverage c, as c (Linear + Quadratic c). Independent columns give the
/// first term, and columns that move together the second.
/// </summary>
internal readonly record struct PairVariance(double Linear, double Quadratic)
{
    public static PairVariance OfIndependentColumns => new(1, 0);

    /// <summary>The steepest case, in which the variance is 1 without gaps.</summary>
    public static PairVariance OfDependentColumns => new(0, 1);

    public double At(double coverage) => coverage * (Linear + Quadratic * coverage);

    /// <summary>Writes those of a run's row, which counts from its first, with each earlier row.</summary>
    public void FillRow(in PairSums sums, Run run, int row, Span<double> earlier)
    {
        sums.FillCoverage(run.First + row, run.First, earlier);
        foreach (ref Vector<double> coverage in MemoryMarshal.Cast<double, Vector<double>>(earlier))
        {
            coverage *= new Vector<double>(Linear) + Quadratic * coverage;
        }

        foreach (ref double coverage in earlier[(row - row % Vector<double>.Count)..])
        {
            coverage = At(coverage);
        }
    }

    /// <summary>
    /// The least-squares line of A^2 / c on c, with neither term negative, scaled to a mean of 1 over the pairs.
    /// It does not depend on the order of the rows.
    /// </summary>
    /// <remarks>The spans are working space, of a row each.</remarks>
    public static PairVariance Fit(in CentredDistances pairs, Span<double> centred, Span<double> coverage)
    {
        double unit = pairs.Unit;
        double count = 0, sumC = 0, sumCC = 0, sumY = 0, sumCY = 0;
        for (int i = 1; i < pairs.Rows; i++)
        {
            pairs.FillRow(i, centred);
            pairs.Sums.FillCoverage(pairs.Run.First + i, pairs.Run.First, coverage[..i]);
            for (int j = 0; j < i; j++)
            {
                double c = coverage[j];
                if (c > 0)
                {
                    double a = centred[j] * unit;
                    count++;
                    sumC += c;
                    sumCC += c * c;
                    sumY += a * a / c;
                    sumCY += a * a;
                }
            }
        }

        if (count == 0)
        {
            return default;
        }

        double spread = sumCC - sumC * sumC / count;
        double slope = spread > 1e-12 * sumCC ? (sumCY - sumC * sumY / count) / spread : 0;
        double intercept = (sumY - slope * sumC) / count;
        PairVariance shape = slope <= 0 ? OfIndependentColumns
            : intercept <= 0 ? OfDependentColumns
            : new PairVariance(intercept, slope);
        double mean = (shape.Linear * sumC + shape.Quadratic * sumCC) / PairSums.Count(pairs.Rows);
        return new PairVariance(shape.Linear / mean, shape.Quadratic / mean);
    }
}
