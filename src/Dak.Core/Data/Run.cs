using Dak.Core.Platform;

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

    /// <summary>The changes that have rows of this run on both sides, in scratch memory.</summary>
    public Block<long> ChangesInside(Call call, ReadOnlySpan<long> changes, int except = 0)
    {
        Block<long> inside = call.Scratch.Take<long>(changes.Length);
        int count = 0;
        foreach (long change in call.Failed ? [] : changes)
        {
            if (change > First && change < End && change != except)
            {
                inside[count++] = change;
            }
        }

        return inside.Prefix(count);
    }
}
