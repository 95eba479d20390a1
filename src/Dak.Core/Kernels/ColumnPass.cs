namespace Dak.Core;

/// <summary>Something computed from each ranked tile, beside the pair sums.</summary>
internal interface ITileObserver
{
    /// <summary>Columns in a chunk. One worker sees all the tiles of a chunk, in order.</summary>
    long ChunkColumns { get; }

    /// <summary>How many columns before a chunk are shown first, without being summed again.</summary>
    int Overlap { get; }

    bool TryPrepare(ref Call call, int workers, int capacity);

    void Observe(in RankTile tile, long firstColumn, long chunk, int worker);
}

/// <summary>One threaded pass over a matrix: rank each tile, add it to the pair sums and show it to an observer.</summary>
internal static class ColumnPass
{
    // Each worker has its own pair sums, so many rows mean fewer workers.
    private const long SumsBudget = 1L << 30;

    /// <summary>The pair sums of <paramref name="x"/>, in scratch memory.</summary>
    public static bool TrySum(ref Call call, in Options options, in MatrixView x, out PairSums sums, long columnsBefore = 0) =>
        TryRun(ref call, options, x, new NoObserver(RankTile.Capacity((int)x.Rows, x.Columns)), out _, out sums, columnsBefore);

    public static bool TryRun<TObserver>(
        ref Call call, in Options options, in MatrixView x, TObserver observer, out TObserver observed, out PairSums sums,
        long columnsBefore = 0)
        where TObserver : unmanaged, ITileObserver
    {
        int rows = (int)x.Rows;
        long chunks = (x.Columns + observer.ChunkColumns - 1) / observer.ChunkColumns;
        var job = new Job<TObserver>
        {
            X = x,
            Observer = observer,
            Capacity = RankTile.Capacity(rows, x.Columns),
            Omit = options.NanPolicy == NanPolicy.Omit,
        };
        observed = observer;
        if (!PairSums.TryCreate(ref call, ref call.Scratch, rows, x.Columns, options.NanPolicy, out sums)
            || !Team.TrySize(ref call, options.Threads, (rows / 20.0 + 1) * rows * x.Columns, out int workers))
        {
            return false;
        }

        workers = (int)Math.Clamp(SumsBudget / (sizeof(long) * (job.Omit ? 4 : 1) * sums.Entries.Length), 1, Math.Min(workers, chunks));
        if (!job.Observer.TryPrepare(ref call, workers, job.Capacity))
        {
            return false;
        }

        nint mark = call.Scratch.Mark;
        if (!TryEquip(ref call, options, sums, workers, job.Capacity, out job.Workers)
            || !Team.Run(ref call, ref job, chunks, x.Columns, workers))
        {
            return false;
        }

        if (job.MetMissing)
        {
            return DataChecks.RefuseMissing(ref call, x, columnsBefore);
        }

        for (int w = 1; w < workers; w++)
        {
            sums.AddEntries(job.Workers[w].Sums);
        }

        call.Scratch.Release(mark);
        observed = job.Observer;
        return true;
    }

    private static bool TryEquip(
        ref Call call, in Options options, in PairSums sums, int count, int capacity, out Block<Worker> workers)
    {
        bool ok = call.Rent(count, out workers);
        for (int w = 0; ok && w < count; w++)
        {
            workers[w].Sums = sums;
            ok = TileRanker.TryCreate(ref call, sums.Rows, capacity, out workers[w].Ranker)
                && TileSummer.TryCreate(
                    ref call, ref call.Scratch, sums.Rows, capacity, options.Ties, options.NanPolicy, out workers[w].Summer)
                && (w == 0 || PairSums.TryCreate(ref call, ref call.Scratch, sums.Rows, 0, options.NanPolicy, out workers[w].Sums));
        }

        return ok;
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
            long start = item * Observer.ChunkColumns, end = Math.Min(X.Columns, start + Observer.ChunkColumns);

            // A column with gaps costs N^2 slow steps, so long ones go a few at a time to keep Ctrl-C prompt.
            int step = Omit && X.Rows > 2000 ? Lanes.Widest : Capacity;
            for (long first = Math.Max(0, start - Observer.Overlap), width; first < end; first += width)
            {
                width = Math.Min(step, (first < start ? start : end) - first);
                if (own.Ranker.Rank(X.SliceColumns(first, width)) && !Omit)
                {
                    MetMissing = true;
                    return false;
                }

                if (first >= start)
                {
                    own.Summer.Add(own.Ranker.Tile, (int)width, own.Sums);
                }

                Observer.Observe(own.Ranker.Tile, first, item, worker);
                if (!team.Advance(worker, width))
                {
                    return false;
                }
            }

            return true;
        }
    }

    private readonly struct NoObserver(long chunkColumns) : ITileObserver
    {
        public long ChunkColumns => chunkColumns;

        public int Overlap => 0;

        public bool TryPrepare(ref Call call, int workers, int capacity) => true;

        public void Observe(in RankTile tile, long firstColumn, long chunk, int worker)
        {
        }
    }
}
