using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Platform;

namespace Dak.Core.Search;

/// <summary>When a search stops cutting.</summary>
internal interface IStoppingRule
{
    /// <summary>
    /// Whether to cut one of so many segments. One that is spared is not offered again unless it changes.
    /// </summary>
    bool Cuts(Call call, Run segment, int segments);
}

/// <summary>Cuts until there are so many changes.</summary>
internal readonly struct UpToCount(int changes) : IStoppingRule
{
    public bool Cuts(Call call, Run segment, int segments) => segments <= changes;
}

/// <summary>
/// Cuts until no segment rejects. The segments share alpha equally. The level only falls, so a segment that passes
/// once need not be tested again.
/// </summary>
internal struct WhileTestsReject<TTest>(TTest test, double alpha) : IStoppingRule where TTest : struct, IRunTest
{
    private TTest test = test;

    public readonly double Level(int segments) => alpha / segments;

    public bool Cuts(Call call, Run segment, int segments) => test.Rejects(call, segment, Level(segments));
}
