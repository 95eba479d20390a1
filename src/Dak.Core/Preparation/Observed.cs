using Dak.Core.Platform;

namespace Dak.Core.Preparation;

/// <summary>
/// The values that one column has, with their times. It is working space for one column after another.
/// </summary>
internal struct Observed(Allocator memory, int rows)
{
    private Buffer<double> values = new(memory, rows), times = new(memory, rows);

    public readonly Span<double> Values => values.Span;

    public readonly ReadOnlySpan<double> Times => times.Span;

    public readonly int Count => values.Count;

    /// <summary>Writes one number for each value of a column, and leaves its gaps.</summary>
    public static void Scatter(ReadOnlySpan<double> numbers, Span<double> column)
    {
        for (int row = 0, k = 0; row < column.Length; row++)
        {
            column[row] = double.IsNaN(column[row]) ? double.NaN : numbers[k++];
        }
    }

    public void Gather(in Panel panel, int column)
    {
        values.Clear();
        times.Clear();
        ReadOnlySpan<double> all = panel.Columns[column];
        for (int row = 0; row < all.Length; row++)
        {
            if (!double.IsNaN(all[row]))
            {
                values.Add(all[row]);
                times.Add(panel.Times[row]);
            }
        }
    }
}
