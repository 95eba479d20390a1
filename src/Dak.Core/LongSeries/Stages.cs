namespace Dak.Core.LongSeries;

/// <summary>The share of a long call that is done, from that of its stage. The proportions are typical ones.</summary>
internal static class Stages
{
    private const double Sorted = 0.3, Searched = 0.85;

    public static double Sorting(double done) => Sorted * done;

    public static double Searching(double done) => Sorted + (Searched - Sorted) * done;

    public static double Describing(double done) => Searched + (1 - Searched) * done;
}
