using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Views;

/// <summary>G with its largest eigenvalues cut down to a cap. What is cut off is what the columns share.</summary>
internal readonly struct CappedSpectrum
{
    // The caps, over the mean eigenvalue. Spread is lost with every direction that is capped, so its cap is higher.
    private const double ShiftCap = 1.4, SpreadCap = 2;

    // The most directions to cap, and the rows or columns that each takes.
    private const int MostDirections = 16, PerDirection = 4;

    private readonly RunGram gram;
    private readonly LeadingEigenpairs leading;
    private readonly double cap;
    private readonly int count;

    // The cap is a multiple of the mean of all the eigenvalues once they are capped: cap = share (rest + count cap).
    private CappedSpectrum(in RunGram gram, in LeadingEigenpairs leading, long most, double multiple)
    {
        this.gram = gram;
        this.leading = leading;
        double rest = gram.MeanSpread * gram.Rows, share = multiple / (gram.Rows - 1);
        cap = share * rest;

        // The last direction of a matrix of low rank stays, or nothing but rounding error would.
        while (count < Math.Min(most, leading.Values.Length - 1) && leading.Values[count] > cap
            && leading.Values[count + 1] > 1e-9 * leading.Values[0])
        {
            rest -= leading.Values[count++];
            cap = share * rest / (1 - share * count);
        }

        cap = count > 0 ? Math.Max(cap, leading.Values[count]) : cap;
    }

    public int Rows => gram.Rows;

    /// <summary>
    /// The directions that may be capped, and one more. In scratch memory. One column shares nothing.
    /// </summary>
    public static LeadingEigenpairs Directions(Call call, in RunGram gram, long columns) =>
        columns == 1 ? default : new(call, gram.Products, 1 + Math.Min(MostDirections, gram.Rows / PerDirection));

    public static CappedSpectrum ForShifts(in RunGram gram, in LeadingEigenpairs leading) =>
        new(gram, leading, MostDirections, ShiftCap);

    /// <summary>The diagonal, in scratch memory: the spread of each row that the columns do not share.</summary>
    public static Block<double> OwnSpreads(Call call, in RunGram gram, in LeadingEigenpairs leading, long columns)
    {
        Block<double> spreads = call.Scratch.Copy<double>(gram.Spreads.Span);
        CappedSpectrum capped = call.Failed ? default : new(gram, leading, columns / PerDirection, SpreadCap);
        for (int k = 0; k < capped.count; k++)
        {
            for (int row = 0; row < spreads.Length; row++)
            {
                spreads[row] -= (leading.Values[k] - capped.cap) * Arithmetic.Square(leading.Directions[k][row]);
            }
        }

        return spreads;
    }

    /// <summary>Writes the first entries of a row.</summary>
    public void Fill(int row, Span<double> entries)
    {
        gram.Products[row][..entries.Length].CopyTo(entries);
        for (int k = 0; k < count; k++)
        {
            Vectors.Add(entries, (cap - leading.Values[k]) * leading.Directions[k][row], leading.Directions[k]);
        }
    }
}
