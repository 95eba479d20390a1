namespace Dak.Core.Layouts;

[Exported("dak_description")]
internal struct DescriptionLayout
{
    public ChangeKind Kind;

    /// <summary>in those columns, from 0 to 1; NaN if there are none</summary>
    public double Size;

    [OnlyInC]
    public long Count;

    /// <summary>up to five that carry the change, strongest first, from 0</summary>
    [Length(nameof(Count))]
    public Address<long> Columns;
}

[Exported("dak_change")]
internal struct ChangeLayout
{
    public long Location;

    /// <summary>between the neighbouring changes</summary>
    public double PValue;

    /// <summary>the first and last location of a 95% interval</summary>
    public long Low, High;

    public DescriptionLayout Description;

    /// <summary>the rows that a ramp takes, from its location; otherwise 1</summary>
    public long Duration;

    /// <summary>drift explains it nearly as well</summary>
    public Flag Gradual;
}

[Exported("dak_detect_result")]
internal struct DetectLayout
{
    public long Rows, Columns;

    /// <summary>of no change at all</summary>
    public double PValue;

    /// <summary>independent or dependent: the one that was used</summary>
    public Serial Serial;

    /// <summary>every p-value is a share of permutations, and no bound or approximation</summary>
    public Flag Exact;

    /// <summary>the rows move slowly, apart from the changes</summary>
    public Flag Drifts;

    [OnlyInC]
    public long Count;

    [Length(nameof(Count))]
    public Address<ChangeLayout> Changes;

    [OnlyInC]
    public long OutlierCount;

    /// <summary>lone wild rows, from 0</summary>
    [Length(nameof(OutlierCount))]
    public Address<long> Outliers;

    /// <summary>rows, unless some share a time</summary>
    public long Times;

    /// <summary>rows, unless the number at a time changes over time</summary>
    public long RowsUsed;

    [OnlyInC]
    public long TopCount;

    /// <summary>up to 30 that changed most, from 0</summary>
    [Length(nameof(TopCount))]
    public Address<long> TopColumns;

    /// <summary>times, or 512 if there are more</summary>
    [OnlyInC]
    public long Side;

    /// <summary>side x side, as in dak_segment_result</summary>
    [Length(nameof(Side), nameof(Side))]
    public Address<double> Distances;

    [OnlyInC]
    public long PeriodCount;

    /// <summary>of the seasons that were fitted, in rows</summary>
    [Length(nameof(PeriodCount))]
    public Address<double> Periods;

    [OnlyInC]
    public long AlternativeCount;

    /// <summary>for dependent rows, the locations that independent ones would give</summary>
    [Length(nameof(AlternativeCount))]
    public Address<long> Alternative;
}

[Exported("dak_choose_columns_result")]
internal struct ChooseColumnsLayout
{
    [OnlyInC]
    public long Count;

    /// <summary>in order, from 0</summary>
    [Length(nameof(Count))]
    public Address<long> Columns;
}

[Exported("dak_describe_changes_result")]
internal struct DescribeChangesLayout
{
    [OnlyInC]
    public long Count;

    [Length(nameof(Count))]
    public Address<DescriptionLayout> Descriptions;
}
