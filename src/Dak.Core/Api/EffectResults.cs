using Dak.Core.Layouts;

namespace Dak;

/// <summary>What a change did to a column, in the data's units.</summary>
public sealed class Effect
{
    private readonly EffectLayout layout;

    internal Effect(EffectLayout layout)
    {
        this.layout = layout;
        Summary = layout.Summary.ToString();
    }

    /// <summary>The number of rows before the change.</summary>
    public long Location => layout.Location;

    /// <summary>From 0.</summary>
    public long Column => layout.Column;

    /// <summary>The level that the change started from, without noise or season.</summary>
    public double Before => layout.Before;

    /// <summary>The level that it led to.</summary>
    public double After => layout.After;

    /// <summary>After less before.</summary>
    public double Difference => layout.Difference;

    /// <summary>The lower end of its 95% interval.</summary>
    public double DifferenceLow => layout.DifferenceLow;

    /// <summary>The upper end.</summary>
    public double DifferenceHigh => layout.DifferenceHigh;

    /// <summary>NaN unless the level was clearly away from zero.</summary>
    public double Percent => layout.Percent;

    /// <summary>For each usual step of time.</summary>
    public double SlopeBefore => layout.SlopeBefore;

    /// <summary>For each usual step of time.</summary>
    public double SlopeAfter => layout.SlopeAfter;

    /// <summary>After over before.</summary>
    public double SpreadRatio => layout.SpreadRatio;

    /// <summary>Among the columns, and no less than the change's p-value.</summary>
    public double QValue => layout.QValue;

    /// <summary>Such as "rose from 41.2 to 45.0 (+9%)".</summary>
    public string Summary { get; }
}

/// <summary>A column between two changes.</summary>
public sealed class FittedSegment
{
    private readonly FittedSegmentLayout layout;

    internal FittedSegment(FittedSegmentLayout layout) => this.layout = layout;

    /// <summary>The rows before it.</summary>
    public long Start => layout.Start;

    /// <summary>The rows up to its end.</summary>
    public long End => layout.End;

    /// <summary>The rows in it.</summary>
    public long Rows => layout.Rows;

    /// <summary>From 0.</summary>
    public long Column => layout.Column;

    /// <summary>The mean of its fitted level.</summary>
    public double Level => layout.Level;

    /// <summary>For each usual step of time.</summary>
    public double Slope => layout.Slope;

    /// <summary>The standard deviation of its noise.</summary>
    public double Spread => layout.Spread;
}

/// <summary>Each column's fit, given the changes.</summary>
public sealed class EffectsResult
{
    internal EffectsResult(EffectsLayout layout)
    {
        Effects = [.. layout.Effects.ToArray(layout.EffectCount).Select(effect => new Effect(effect))];
        Segments = [.. layout.Segments.ToArray(layout.SegmentCount).Select(segment => new FittedSegment(segment))];
        Fitted = layout.Fitted.ToArray(layout.Rows * layout.Columns);
    }

    /// <summary>Change by change, and the clearest column first.</summary>
    public IReadOnlyList<Effect> Effects { get; }

    /// <summary>Segment by segment, and the columns in order.</summary>
    public IReadOnlyList<FittedSegment> Segments { get; }

    /// <summary>Level and trend without noise or season, row by row.</summary>
    public IReadOnlyList<double> Fitted { get; }
}

/// <summary>A change in one of many series.</summary>
public sealed class Discovery
{
    private readonly DiscoveryLayout layout;

    internal Discovery(DiscoveryLayout layout)
    {
        this.layout = layout;
        Summary = layout.Summary.ToString();
    }

    /// <summary>From 0.</summary>
    public long Series => layout.Series;

    /// <summary>The number of the series' rows before the change.</summary>
    public long Location => layout.Location;

    /// <summary>What changed.</summary>
    public ChangeKind Kind => layout.Kind;

    /// <summary>Among the series' own, from 0: the one whose effect is given.</summary>
    public long Column => layout.Column;

    /// <inheritdoc cref="Effect.Before"/>
    public double Before => layout.Before;

    /// <inheritdoc cref="Effect.After"/>
    public double After => layout.After;

    /// <inheritdoc cref="Effect.Percent"/>
    public double Percent => layout.Percent;

    /// <inheritdoc cref="Effect.Summary"/>
    public string Summary { get; }

    /// <summary>In its series alone.</summary>
    public double PValue => layout.PValue;

    /// <summary>Among all the series.</summary>
    public double QValue => layout.QValue;
}

/// <summary>A series that could not be searched.</summary>
public sealed class Unusable
{
    internal Unusable(UnusableLayout layout)
    {
        Series = layout.Series;
        Reason = layout.Reason.ToString();
    }

    /// <summary>From 0.</summary>
    public long Series { get; }

    /// <summary>Why not.</summary>
    public string Reason { get; }
}

/// <summary>The changes in many series.</summary>
public sealed class DetectEachResult
{
    internal DetectEachResult(DetectEachLayout layout)
    {
        Discoveries = [.. layout.Discoveries.ToArray(layout.Count).Select(found => new Discovery(found))];
        Unusable = [.. layout.Unusable.ToArray(layout.UnusableCount).Select(series => new Unusable(series))];
    }

    /// <summary>The strongest first.</summary>
    public IReadOnlyList<Discovery> Discoveries { get; }

    /// <summary>In order.</summary>
    public IReadOnlyList<Unusable> Unusable { get; }
}
