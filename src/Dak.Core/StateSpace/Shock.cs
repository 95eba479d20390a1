using Dak.Core.Numerics;

namespace Dak.Core.StateSpace;

internal enum Shape
{
    Step,
    Slope,
    Ramp,
}

/// <summary>
/// A change, as one disturbance of the state with a variance of its own (de Jong and Penzer, 1998). A step moves the
/// level at its row, and a ramp moves it equally at each of its rows. A slope at row 0 is the trend, and no change.
/// </summary>
/// <param name="Variance">Relative to that of the noise's first differences.</param>
/// <param name="Evidence">What it gained in log likelihood when it was last scored, less its penalty.</param>
internal readonly record struct Shock(int At, Shape Shape, double Variance, double Evidence = 0, int Rows = 1)
{
    public int End => At + Rows;

    public bool IsTrend => At == 0;

    /// <summary>The order in which the filter meets them.</summary>
    public static unsafe void SortByRow(Span<Shock> shocks) => Sorting.By(shocks, &RowKey);

    public static unsafe void SortStrongestFirst(Span<Shock> shocks) => Sorting.By(shocks, &Weakness);

    private static double RowKey(in Shock shock) => 3.0 * shock.At + (int)shock.Shape;

    private static double Weakness(in Shock shock) => -shock.Evidence;
}
