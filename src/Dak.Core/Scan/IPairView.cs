namespace Dak.Core.Scan;

/// <summary>
/// A view of how each pair of a run's rows differ, as a U-centred matrix A: symmetric, with a zero diagonal and rows
/// that sum to zero. Reordering the rows must only reorder it, which is what makes permutation tests of it exact.
/// </summary>
internal interface IPairView
{
    int Rows { get; }

    /// <summary>What <see cref="Centred"/> is multiplied by to give A(i,j).</summary>
    double Unit { get; }

    /// <summary>
    /// V = 2 sum of A(i,j)^2 over pairs / (N (N-3)). Over all orders, the scan has covariance V K(N).
    /// </summary>
    double Variance { get; }

    /// <summary>A(i,j) in units, for j &lt; i.</summary>
    double Centred(int i, int j);

    /// <summary>Writes those of a row with each earlier row.</summary>
    void FillRow(int row, Span<double> earlier);
}
