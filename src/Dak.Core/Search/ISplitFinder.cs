using Dak.Core.Data;
using Dak.Core.Platform;

namespace Dak.Core.Search;

/// <summary>A place to cut, as the sample's rows before it, and how strongly the data calls for a cut there.</summary>
internal readonly record struct Cut(int Location, double Strength);

/// <summary>Where a run of rows is best cut in two.</summary>
internal interface ISplitFinder
{
    /// <summary>Null if the run cannot be cut.</summary>
    Cut? Best(Call call, Run run);
}
