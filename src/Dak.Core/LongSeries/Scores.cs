using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.LongSeries;

/// <summary>A float for each cell, column by column, with NaN for a missing value.</summary>
internal readonly struct Scores(Allocator memory, int rows, int columns)
{
    /// <summary>Arrays of floats have this many more, so that a loop may run a few vectors past their end.</summary>
    public const int Slack = Lanes.Widest;

    private readonly Block<float> values = memory.Take<float>((long)rows * columns + Slack);

    public int Rows => rows;

    public int Columns => columns;

    public Span<float> this[int column] => values.Slice((long)column * rows, rows);

    public unsafe float* At(int row, int column) => values.Data + (long)column * rows + row;

    public Span<float> In(int column, Run run) => this[column][run.First..run.End];
}
