namespace Dak.Core;

/// <summary>What a method that locates changes checks about its data, once it has them.</summary>
internal static class Doubts
{
    public static bool TryWarn(
        ref Call call, in Options options, in Source source, in Runs runs, ReadOnlySpan<long> changes)
    {
        source.WarnIfBlind(ref call, options, runs.Whole);
        return Autocorrelation.TryWarn(ref call, runs, options.MaxLag, changes)
            && OutlyingRows.TryWarn(ref call, runs.Whole, changes);
    }
}
