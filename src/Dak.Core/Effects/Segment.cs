using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;
using Dak.Core.Preparation;

namespace Dak.Core.Effects;

/// <summary>A change whose place and form are taken as given.</summary>
/// <param name="Duration">The rows of a ramp, or 1.</param>
internal readonly record struct GivenChange(int Location, int Duration, ChangeKind Kind);

/// <summary>The readings of a column between two changes.</summary>
/// <param name="Ramp">How many of them the change at its start takes.</param>
/// <param name="Bends">That change is one of slope.</param>
internal readonly record struct Segment(Run Run, int Ramp, bool Bends)
{
    public bool IsEmpty => Run.Rows == 0;

    /// <summary>From the first reading at which the change is complete.</summary>
    public Run Settled => new(Run.First + Ramp - 1, Run.End);

    /// <summary>One more than there are changes, in scratch memory.</summary>
    public static Block<Segment> Of(Call call, in Panel column, ReadOnlySpan<GivenChange> changes)
    {
        Block<Segment> segments = call.Scratch.Take<Segment>(changes.Length + 1);
        for (int k = 0; k < segments.Length; k++)
        {
            GivenChange start = k == 0 ? new GivenChange(0, 1, ChangeKind.Level) : changes[k - 1];
            int first = Before(column, start.Location);
            int end = k == changes.Length ? column.Length : Before(column, changes[k].Location);
            int ramp = first == 0 ? 1 : Math.Min(Before(column, start.Location + start.Duration), end) - first;
            segments[k] = new Segment(new Run(first, end), Math.Max(1, ramp), start.Kind == ChangeKind.Slope);
        }

        return segments;
    }

    /// <summary>Its part of something that has a value for each reading.</summary>
    public Span<double> In(Block<double> values) => values.Slice(Run.First, Run.Rows);

    private static int Before(in Panel column, int row) => Order.Below(column.Rows.Span, row);
}
