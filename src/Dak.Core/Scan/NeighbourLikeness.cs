namespace Dak.Core.Scan;

/// <summary>How alike neighbouring rows are: minus the sum of A(i, i + lag).</summary>
/// <param name="Variance">
/// Over all orders of the rows, (N - 3) V at lag 1, and about that beyond. The mean is 0.
/// </param>
internal readonly record struct NeighbourLikeness(double Value, double Variance)
{
    public static NeighbourLikeness Of<TView>(TView view, int lag = 1) where TView : struct, IPairView
    {
        double likeness = 0;
        for (int i = lag; i < view.Rows; i++)
        {
            likeness -= view.Centred(i, i - lag) * view.Unit;
        }

        return new NeighbourLikeness(likeness, (view.Rows - 3) * view.Variance);
    }

    public bool Exceeds(double deviations) => Value > deviations * Math.Sqrt(Variance);
}
