namespace Dak.Core.Layouts;

[Exported("dak_effect")]
internal struct EffectLayout
{
    public long Location;

    /// <summary>from 0</summary>
    public long Column;

    /// <summary>the level on each side, without noise or season</summary>
    public double Before, After;

    /// <summary>after - before, and its 95% interval</summary>
    public double Difference, DifferenceLow, DifferenceHigh;

    /// <summary>NaN unless before is clearly away from zero</summary>
    public double Percent;

    /// <summary>for each usual step of time</summary>
    public double SlopeBefore, SlopeAfter;

    /// <summary>after over before</summary>
    public double SpreadRatio;

    /// <summary>among the columns, and no less than the change's p-value</summary>
    public double QValue;

    /// <summary>such as "rose from 41.2 to 45.0 (+9%)"</summary>
    public Text Summary;
}

[Exported("dak_fitted_segment")]
internal struct FittedSegmentLayout
{
    /// <summary>the rows before it, and those up to its end</summary>
    public long Start, End;

    public long Rows;

    /// <summary>from 0</summary>
    public long Column;

    /// <summary>its mean level, its slope, and the standard deviation of its noise</summary>
    public double Level, Slope, Spread;
}

[Exported("dak_effects_result")]
internal struct EffectsLayout
{
    [OnlyInC]
    public long EffectCount;

    /// <summary>change by change, and the clearest column first</summary>
    [Length(nameof(EffectCount))]
    public Address<EffectLayout> Effects;

    [OnlyInC]
    public long SegmentCount;

    /// <summary>segment by segment, and the columns in order</summary>
    [Length(nameof(SegmentCount))]
    public Address<FittedSegmentLayout> Segments;

    [OnlyInC]
    public long Rows, Columns;

    /// <summary>rows x columns: level and trend, without noise or season</summary>
    [Length(nameof(Rows), nameof(Columns))]
    public Address<double> Fitted;
}

[Exported("dak_discovery")]
internal struct DiscoveryLayout
{
    /// <summary>from 0</summary>
    public long Series;

    /// <summary>within its series</summary>
    public long Location;

    public ChangeKind Kind;

    /// <summary>among the series' own, from 0: the one that the next four describe</summary>
    public long Column;

    /// <summary>as in dak_effect</summary>
    public double Before, After, Percent;

    public Text Summary;

    /// <summary>in its series alone, and among all the series</summary>
    public double PValue, QValue;
}

[Exported("dak_unusable")]
internal struct UnusableLayout
{
    /// <summary>from 0</summary>
    public long Series;

    public Text Reason;
}

[Exported("dak_detect_each_result")]
internal struct DetectEachLayout
{
    [OnlyInC]
    public long Count;

    /// <summary>the strongest first</summary>
    [Length(nameof(Count))]
    public Address<DiscoveryLayout> Discoveries;

    [OnlyInC]
    public long UnusableCount;

    [Length(nameof(UnusableCount))]
    public Address<UnusableLayout> Unusable;
}
