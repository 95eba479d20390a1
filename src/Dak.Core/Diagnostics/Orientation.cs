using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Diagnostics;

/// <summary>
/// Whether a table looks turned, with coordinates (genes, taxa) in rows. Each row then has its own level, which holds
/// across the columns, and the order of the rows carries nothing.
/// </summary>
internal static class Orientation
{
    // Shares of cells whose neighbour is closer than a distant row is. Both are 1/2 in noise.
    private const double LevelBar = 0.7, OrderBar = 0.6;

    // Enough to know those shares within 0.01.
    private const int SampledColumns = 16;

    public static bool LooksTransposed(in MatrixView x)
    {
        bool tall = x.Rows > 1000 && x.Columns >= Limits.MinRows && x.Rows >= 20 * x.Columns;
        return tall && ShareCloser(x, down: 0, across: 1) > LevelBar && ShareCloser(x, down: 1, across: 0) < OrderBar;
    }

    // How often a cell is closer to its neighbour than to the cell half the rows away. Ties and gaps do not count.
    private static double ShareCloser(in MatrixView x, int down, int across)
    {
        long closer = 0, further = 0;
        for (long k = 0; k < x.Columns - 1; k += 1 + x.Columns / SampledColumns)
        {
            for (long i = 0; i < x.Rows - 1; i += 1 + x.Rows / (Limits.Rows + 1))
            {
                double value = x.Value(i, k);
                double near = Math.Abs(value - x.Value(i + down, k + across));
                double far = Math.Abs(value - x.Value((i + x.Rows / 2) % x.Rows, k));
                closer += near < far ? 1 : 0;
                further += near > far ? 1 : 0;
            }
        }

        return closer + further == 0 ? 0.5 : (double)closer / (closer + further);
    }
}
