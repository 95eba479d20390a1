using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>Something computed from each ranked tile, beside the pair sums.</summary>
internal interface ITileObserver
{
    /// <summary>Columns in a chunk. One worker sees all the tiles of a chunk, in order.</summary>
    long ChunkColumns { get; }

    /// <summary>How many columns before a chunk are shown first, without being summed again.</summary>
    int Overlap { get; }

    void Prepare(Call call, int workers);

    /// <summary>It is called on a copy, so it leaves what it finds in memory that it took before.</summary>
    void Observe(in RankTile tile, long firstColumn, long chunk, int worker);
}

/// <summary>
/// One threaded pass over a matrix: rank each tile, add it to the pair sums and show it to an observer.
/// </summary>
internal static class ColumnPass
{
    // Each worker has its own pair sums, so many rows mean fewer workers.
    private const long SumsBudget = 1L << 30;

    /// <summary>The pair sums of <paramref name="x"/>, in scratch memory.</summary>
    public static PairSums Sum(Call call, in MatrixView x, RankRules rules)
    {
        var none = new NoObserver(x.Rows, x.Columns);
        return Sum(call, x, rules, ref none);
    }

    /// <inheritdoc cref="Sum(Call, in MatrixView, RankRules)"/>
    public static PairSums Sum<TObserver>(Call call, in MatrixView x, RankRules rules, ref TObserver observer)
        where TObserver : unmanaged, ITileObserver
    {
        if (call.Failed)
        {
            return default;
        }

        long chunks = (x.Columns + observer.ChunkColumns - 1) / observer.ChunkColumns;
        var sums = new PairSums(call.Scratch, (int)x.Rows, x.Columns, rules.NanPolicy);
        int workers = CountWorkers(call, x, rules, chunks);
        observer.Prepare(call, workers);

        using ScratchScope scope = call.Scope();
        int capacity = RankTile.Capacity(sums.Rows, x.Columns);
        var job = new Job<TObserver>
        {
            X = x,
            Observer = observer,
            Workers = Equip(call, sums, rules, workers, capacity),
            Capacity = capacity,
            Omit = rules.NanPolicy == NanPolicy.Omit,
        };
        Team.Run(call, ref job, chunks, x.Columns, workers);
        if (job.MetMissing)
        {
            CellErrors.RefuseFirstMissing(call, x);
        }

        if (call.Failed)
        {
            return default;
        }

        for (int w = 1; w < workers; w++)
        {
            sums.AddEntries(job.Workers[w].Sums);
        }

        return sums;
    }

    private static int CountWorkers(Call call, in MatrixView x, RankRules rules, long chunks)
    {
        int useful = Workers.For(call, rules.Threads, cycles: (x.Rows / 20.0 + 1) * x.Rows * x.Columns);
        long bytesEach = sizeof(long) * (rules.NanPolicy == NanPolicy.Omit ? 4 : 1) * PairSums.Count(x.Rows);
        return (int)Math.Clamp(SumsBudget / bytesEach, 1, Math.Min(useful, chunks));
    }

    // The first worker adds to the result itself.
    private static Block<Worker> Equip(Call call, in PairSums sums, RankRules rules, int count, int capacity)
    {
        Block<Worker> workers = call.Scratch.Take<Worker>(count);
        for (int w = 0; w < workers.Length; w++)
        {
            workers[w] = new Worker
            {
                Ranker = new TileRanker(call.Scratch, sums.Rows, capacity),
                Summer = new TileSummer(call.Scratch, sums.Rows, capacity, rules),
                Sums = w == 0 ? sums : new PairSums(call.Scratch, sums.Rows, 0, rules.NanPolicy),
            };
        }

        return workers;
    }

    private struct Worker
    {
        public TileRanker Ranker;
        public TileSummer Summer;
        public PairSums Sums;
    }

    private struct Job<TObserver> : IJob where TObserver : unmanaged, ITileObserver
    {
        public MatrixView X;
        public TObserver Observer;
        public Block<Worker> Workers;
        public int Capacity;
        public bool Omit, MetMissing;

        public bool Run(long item, int worker, ref Team team)
        {
            ref Worker own = ref Workers[worker];
            long start = item * Observer.ChunkColumns;
            long end = Math.Min(X.Columns, start + Observer.ChunkColumns);

            // An observer takes N^2 slow steps for a column with gaps, so long ones go a few at a time for Ctrl-C.
            int step = Omit && X.Rows > 2000 && typeof(TObserver) != typeof(NoObserver) ? Lanes.Widest : Capacity;
            long first = Math.Max(0, start - Observer.Overlap);
            while (first < end)
            {
                bool isOverlap = first < start;
                long width = Math.Min(step, (isOverlap ? start : end) - first);
                bool hasGaps = own.Ranker.Rank(X.SliceColumns(first, width));
                if (hasGaps && !Omit)
                {
                    MetMissing = true;
                    return false;
                }

                if (!isOverlap)
                {
                    own.Summer.Add(own.Ranker.Tile, (int)width, own.Sums);
                }

                Observer.Observe(own.Ranker.Tile, first, item, worker);
                if (!team.Advance(worker, width))
                {
                    return false;
                }

                first += width;
            }

            return true;
        }
    }

    private readonly struct NoObserver(long rows, long columns) : ITileObserver
    {
        public long ChunkColumns { get; } = RankTile.Capacity((int)rows, columns);

        public int Overlap => 0;

        public void Prepare(Call call, int workers)
        {
        }

        public void Observe(in RankTile tile, long firstColumn, long chunk, int worker)
        {
        }
    }
}
