using Dak.Core.Layouts;
using Dak.Core.Platform;

namespace Dak;

/// <summary>An abrupt change, judged between its neighbours.</summary>
public sealed class Change
{
    internal Change(ChangeLayout layout)
    {
        DescriptionLayout description = layout.Description;
        Location = layout.Location;
        PValue = layout.PValue;
        Low = layout.Low;
        High = layout.High;
        Duration = layout.Duration;
        Gradual = layout.Gradual.Value;
        Kind = description.Kind;
        Size = description.Size;
        Columns = description.Columns.ToArray(description.Count);
    }

    /// <summary>The number of rows before the change.</summary>
    public long Location { get; }

    /// <summary>It is approximate unless the result is exact.</summary>
    public double PValue { get; }

    /// <summary>The first location of a 95% interval.</summary>
    public long Low { get; }

    /// <summary>The last location of that interval.</summary>
    public long High { get; }

    /// <summary>The rows that a ramp takes, from its location. Otherwise it is 1.</summary>
    public long Duration { get; }

    /// <summary>Drift explains it nearly as well.</summary>
    public bool Gradual { get; }

    /// <summary>What changed.</summary>
    public ChangeKind Kind { get; }

    /// <summary>
    /// How far the <see cref="Columns"/> separate the two sides: 1 if they do not overlap. For dependence, the root
    /// mean square change in their correlations with the others. NaN without columns.
    /// </summary>
    public double Size { get; }

    /// <summary>Up to five that carry the change, the strongest first, from 0. An accumulator has none.</summary>
    public IReadOnlyList<long> Columns { get; }
}

/// <summary>The abrupt changes in a series.</summary>
public sealed class DetectResult
{
    internal DetectResult(DetectLayout layout)
    {
        Rows = layout.Rows;
        Columns = layout.Columns;
        PValue = layout.PValue;
        Serial = layout.Serial;
        Exact = layout.Exact.Value;
        Drifts = layout.Drifts.Value;
        Changes = [.. layout.Changes.ToArray(layout.Count).Select(change => new Change(change))];
        Locations = [.. Changes.Select(change => change.Location)];
        Outliers = layout.Outliers.ToArray(layout.OutlierCount);
        Times = layout.Times;
        RowsUsed = layout.RowsUsed;
        TopColumns = layout.TopColumns.ToArray(layout.TopCount);
        Periods = layout.Periods.ToArray(layout.PeriodCount);
        Alternative = Serial == Serial.Dependent ? layout.Alternative.ToArray(layout.AlternativeCount) : null;
        Distances = layout.Distances.ToArray(layout.Side * layout.Side);
    }

    /// <summary>The number of observations.</summary>
    public long Rows { get; }

    /// <summary>The number of coordinates.</summary>
    public long Columns { get; }

    /// <summary>Of no change at all.</summary>
    public double PValue { get; }

    /// <summary>Whether the rows were taken as independent or as dependent.</summary>
    public Serial Serial { get; }

    /// <summary>Every p-value is a share of permutations, and none is a bound or an approximation.</summary>
    public bool Exact { get; }

    /// <summary>The rows move slowly, apart from the changes.</summary>
    public bool Drifts { get; }

    /// <summary>In order.</summary>
    public IReadOnlyList<Change> Changes { get; }

    /// <summary>Those of the changes.</summary>
    public IReadOnlyList<long> Locations { get; }

    /// <summary>Lone wild rows, from 0.</summary>
    public IReadOnlyList<long> Outliers { get; }

    /// <summary>The number of rows, unless some share a time.</summary>
    public long Times { get; }

    /// <summary>The number of rows, unless the number at a time changes over time.</summary>
    public long RowsUsed { get; }

    /// <summary>Up to 30 that changed most, change by change, from 0.</summary>
    public IReadOnlyList<long> TopColumns { get; }

    /// <summary>Of the seasons that were fitted, in rows.</summary>
    public IReadOnlyList<double> Periods { get; }

    /// <summary>The locations that independent rows would give. Null if the rows were taken as independent.</summary>
    public IReadOnlyList<long>? Alternative { get; }

    /// <inheritdoc cref="SegmentResult.Distances"/>
    public IReadOnlyList<double> Distances { get; }

    /// <summary>What effects need of it, in scratch memory.</summary>
    internal DetectLayout ToCore(Call call) => new()
    {
        Rows = Rows,
        Columns = Columns,
        Serial = Serial,
        Count = Changes.Count,
        Changes = call.Scratch.Copy<ChangeLayout>([.. Changes.Select(change => new ChangeLayout
        {
            Location = change.Location,
            PValue = change.PValue,
            Duration = change.Duration,
            Description = new DescriptionLayout { Kind = change.Kind },
        })]),
        PeriodCount = Periods.Count,
        Periods = call.Scratch.Copy<double>([.. Periods]),
    };
}
