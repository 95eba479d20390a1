namespace Dak.Core.LongSeries;

/// <summary>The series that are searched together: all of an aspect, or only one of them.</summary>
internal readonly record struct Subject(Features Features, Aspect Aspect, int? Only = null)
{
    public int Count => Only == null ? Features.Count(Aspect) : 1;

    public Feature this[int number] => new(Aspect, Only ?? number);
}
