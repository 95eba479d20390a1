using Dak.Core.Data;
using Dak.Core.Inference;
using Dak.Core.Platform;
using Dak.Core.Search;

namespace Dak.Core.Views;

/// <summary>
/// Where to cut a run and whether to, by all the views. A search meets the same runs again and again, so their readings
/// are kept, and copies of this share them.
/// </summary>
internal readonly struct ViewSearch(Allocator memory, in RunReader reader, double alpha) : ISplitFinder, IRunTest
{
    private readonly RunReader reader = reader;

    // By their first row. A row mostly begins two runs: a segment, and that with the next.
    private readonly Block<Pair> known = memory.Take<Pair>(reader.Rows);

    public Cut? Best(Call call, Run run) =>
        Read(call, run) is Reading reading ? new Cut(reading.Place.Location, reading.Strength) : null;

    public bool Rejects(Call call, Run run, double level) => Read(call, run, level)?.PValue <= level;

    public Reading? Read(Call call, Run run) => Read(call, run, alpha);

    private Reading? Read(Call call, Run run, double level)
    {
        if (call.Failed)
        {
            return null;
        }

        ref Pair pair = ref known[run.First];
        if (pair.Later.End != run.End)
        {
            (pair.Later, pair.Earlier) = (pair.Earlier, pair.Later);
        }

        // Only an exact p-value at the floor of the permutations can fall with the level.
        if (pair.Later.End != run.End || (level < pair.Later.Level && IsInDoubt(pair.Later, level)))
        {
            pair.Later = new Entry(run.End, level, reader.Read(call, run, level));
        }

        return pair.Later.Reading;
    }

    private static bool IsInDoubt(in Entry entry, double level) =>
        entry.Reading is { IsExact: true } reading && reading.PValue > level && reading.PValue <= entry.Level;

    private readonly record struct Entry(int End, double Level, Reading? Reading);

    private struct Pair
    {
        public Entry Later, Earlier;
    }
}
