namespace Dak.Core.Scan;

/// <summary>How alike neighbouring rows are: minus the sum of A(i, i+1).</summary>
/// <param name="Variance">Over all orders of the rows, (N - 3) V. The mean is 0.</param>
internal readonly record struct NeighbourLikeness(double Value, double Variance)
{
    public static NeighbourLikeness Of<TView>(TView view) where TView : struct, IPairView
    {
        double likeness = 0;
        for (int i = 1; i < view.Rows; i++)
        {
            likeness -= view.Centred(i, i - 1) * view.Unit;
        }

        return new NeighbourLikeness(likeness, (view.Rows - 3) * view.Variance);
    }

    public bool Exceeds(double deviations) => Value > deviations * Math.Sqrt(Variance);
}
