using Dak.Core.Data;
using Dak.Core.Drift;

namespace Dak.Core.Detection;

/// <summary>
/// Windows of blocks of one length, each overlapping the next by half. Longer blocks see weaker changes, and those that
/// take some rows to happen.
/// </summary>
internal readonly record struct Scale(int Rows, int BlockRows)
{
    // A step this near to a window's inner end is left to the next window, which sees both of its sides.
    private const int EdgeBlocks = 24;

    public int Blocks => Math.Min(PooledWindow.MaxBlocks, Rows / BlockRows);

    public int WindowRows => Blocks * BlockRows;

    /// <summary>One window holds all the rows, but for less than a block.</summary>
    public bool IsCoarsest => Rows / BlockRows <= PooledWindow.MaxBlocks;

    public Scale Coarser => this with { BlockRows = 2 * BlockRows };

    public int Windows => IsCoarsest ? 1 : 1 + (2 * (Rows - WindowRows) + WindowRows - 1) / WindowRows;

    /// <summary>This scale and all that are coarser.</summary>
    public int Count => IsCoarsest ? 1 : 1 + Coarser.Count;

    public static Scale Finest(int rows) => new(rows, 1);

    /// <summary>The finest whose windows hold so many rows, or else the coarsest.</summary>
    public Scale Holding(int rows) => IsCoarsest || WindowRows >= rows ? this : Coarser.Holding(rows);

    public Run Window(int number) => From(number == 0 ? 0 : (int)((long)number * (Rows - WindowRows) / (Windows - 1)));

    public Run WindowAround(int row) => From(Math.Clamp(row - WindowRows / 2, 0, Rows - WindowRows));

    /// <summary>Whether a window reports a step at this location.</summary>
    public bool Reports(int number, int location) =>
        (number == 0 || location >= Window(number).First + EdgeBlocks * BlockRows)
        && (number == Windows - 1 || location <= Window(number).End - EdgeBlocks * BlockRows);

    private Run From(int first) => new(first, first + WindowRows);
}
