namespace Dak.Core.Scan;

/// <summary>The splits from First to Last. A split is the number of rows before it.</summary>
internal readonly record struct Splits(int First, int Last)
{
    /// <summary>The fewest rows on a side of a split: W needs a pair within each.</summary>
    public const int LeastMargin = 2;

    public int Count => Last - First + 1;

    /// <summary>Those with <paramref name="margin"/> rows or more on each side.</summary>
    public static Splits Within(int rows, int margin = LeastMargin) => new(margin, rows - margin);
}
