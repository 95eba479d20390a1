namespace Dak.Core.Data;

/// <summary>The consecutive rows from First up to End, which is not one of them.</summary>
internal readonly record struct Run(int First, int End)
{
    public int Rows => End - First;

    public static Run All(int rows) => new(0, rows);

    /// <summary>One of the segments into which changes cut so many rows, from 0 to the number of changes.</summary>
    public static Run Between(ReadOnlySpan<long> changes, int segment, int rows) => new(
        segment == 0 ? 0 : (int)changes[segment - 1],
        segment == changes.Length ? rows : (int)changes[segment]);
}
