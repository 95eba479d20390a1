namespace Dak.Core.Search;

/// <summary>What each segment of a sample costs. A partition costs the sum over its segments.</summary>
internal interface ISegmentCost
{
    int Rows { get; }

    /// <summary>The costs of the segments that end before row <paramref name="end"/>, by their first row.</summary>
    ReadOnlySpan<double> Ending(int end);
}
