using Dak.Core.Data;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Core.Kernels;

/// <summary>
/// The Bartlett long-run variance, over the columns, of their <see cref="ColumnCurves"/> at each split. With bandwidth
/// L it equals the sum of squares of all moving sums of L + 1 centred terms, over d (L + 1), which takes one pass and
/// no memory in d.
/// </summary>
internal struct BartlettSums(in MatrixView x, Ties ties, int bandwidth) : ITileObserver
{
    private readonly MatrixView x = x;
    private readonly int splits = (int)x.Rows - 3;
    private readonly int span = bandwidth + 1;

    // The first column's curve is subtracted from all, so that identical columns give exactly zero.
    private Block<double> origin;
    private Block<Moments> moments;
    private Block<Worker> workers;

    // Chunks depend on the data alone, so the order of every floating-point sum does too.
    public readonly long ChunkColumns => (Math.Max(Math.Max(8192, 16L * span), x.Columns / 256) + 4095) / 4096 * 4096;

    public readonly int Overlap => span - 1;

    private readonly long Chunks => (x.Columns + ChunkColumns - 1) / ChunkColumns;

    private readonly int Padded => Lanes.RoundUp(splits, Lanes.Widest / sizeof(double));

    /// <summary>At split t, once the pass is over.</summary>
    public readonly double LongRunVariance(int t)
    {
        double squares = 0, weighted = 0, total = 0;
        for (long chunk = 0; chunk < Chunks; chunk++)
        {
            Moments part = moments[chunk * splits + t - 2];
            squares += part.Squares;
            weighted += part.Weighted;
            total += part.Total;
        }

        double mean = total / x.Columns;
        double shorter = Math.Min(span, x.Columns), longer = Math.Max(span, x.Columns);
        double squaredTerms = shorter * shorter * longer - (shorter * shorter * shorter - shorter) / 3;
        return (squares - 2 * mean * weighted + mean * mean * squaredTerms) / ((double)x.Columns * span);
    }

    public void Prepare(Call call, int count)
    {
        Allocator memory = call.Scratch;
        moments = memory.Take<Moments>(Chunks * splits);
        workers = memory.Take<Worker>(count);
        for (int w = 0; w < workers.Length; w++)
        {
            workers[w] = new Worker
            {
                Chunk = -1,
                Curves = new ColumnCurves(memory, (int)x.Rows, ties),
                History = memory.Take<double>((long)Padded * span),
                Running = memory.Take<double>(4 * Padded),
                ByColumn = memory.Take<double>((long)Padded * ColumnCurves.Width),
            };
        }

        var ranker = new TileRanker(memory, (int)x.Rows, Lanes.Widest);
        origin = memory.Take<double>(Padded);
        if (call.Failed)
        {
            return;
        }

        ranker.Rank(x.SliceColumns(0, 1));
        workers[0].Curves.Compute(ranker.Tile, 0);
        for (int s = 0; s < splits; s++)
        {
            origin[s] = workers[0].Curves.Values[s * ColumnCurves.Width];
        }
    }

    public readonly void Observe(in RankTile tile, long firstColumn, long chunk, int worker)
    {
        ref Worker own = ref workers[worker];
        if (own.Chunk != chunk)
        {
            own.Chunk = chunk;
            own.History.Span.Clear();
            own.Running.Span.Clear();
        }

        for (int offset = 0; offset < tile.Width; offset += ColumnCurves.Width)
        {
            int count = own.Curves.Compute(tile, offset);
            Slide(own, firstColumn + offset, count);
        }

        long next = firstColumn + tile.Width;
        if (next == chunk * ChunkColumns)
        {
            // The overlap only primes the moving sums.
            own.Running.Slice(Padded, 3 * Padded).Clear();
        }
        else if (next == x.Columns || next == (chunk + 1) * ChunkColumns)
        {
            Close(own, chunk, isLast: next == x.Columns);
        }
    }

    // Lanes are splits. Running holds the moving sum, then the totals of its squares, of it times its terms, and of xi.
    private readonly unsafe void Slide(in Worker own, long firstColumn, int count)
    {
        int padded = Padded, width = span;
        Lanes.Transpose(own.Curves.Values.Data, ColumnCurves.Width, own.ByColumn.Data, padded, splits, count);
        for (int s = 0; s < splits; s += Vector<double>.Count)
        {
            double* running = own.Running.Data + s, values = own.ByColumn.Data + s;
            double* history = own.History.Data + (long)s * width, end = history + width * Vector<double>.Count;
            double* oldest = history + firstColumn % width * Vector<double>.Count;
            Vector<double> zero = Vector.Load(origin.Data + s);
            Vector<double> moving = Vector.Load(running), squares = Vector.Load(running + padded);
            Vector<double> weighted = Vector.Load(running + 2 * padded), total = Vector.Load(running + 3 * padded);
            Vector<double> terms = new(Math.Min(firstColumn, width)), full = new(width);
            for (int k = 0; k < count; k++, values += padded)
            {
                Vector<double> value = Vector.Load(values) - zero;
                moving += value - Vector.Load(oldest);
                value.Store(oldest);
                oldest = oldest + Vector<double>.Count == end ? history : oldest + Vector<double>.Count;
                terms = Vector.MinNative(terms + Vector<double>.One, full);
                squares += moving * moving;
                weighted += moving * terms;
                total += value;
            }

            moving.Store(running);
            squares.Store(running + padded);
            weighted.Store(running + 2 * padded);
            total.Store(running + 3 * padded);
        }
    }

    private readonly void Close(in Worker own, long chunk, bool isLast)
    {
        // After the last column the windows run off the end.
        long end = isLast ? x.Columns + span - 1 : x.Columns;
        for (int s = 0; s < splits; s++)
        {
            double moving = own.Running[s], squares = own.Running[Padded + s], weighted = own.Running[2 * Padded + s];
            int lane = s % Vector<double>.Count;
            for (long k = x.Columns; k < end; k++)
            {
                moving -= own.History[(long)(s - lane) * span + k % span * Vector<double>.Count + lane];
                squares += moving * moving;
                weighted += moving * Terms(k);
            }

            moments[chunk * splits + s] = new Moments(squares, weighted, own.Running[3 * Padded + s]);
        }
    }

    // How many columns are in the moving sum that ends at column k.
    private readonly double Terms(long k) => Math.Min(k, x.Columns - 1) - Math.Max(k - span, -1);

    private readonly record struct Moments(double Squares, double Weighted, double Total);

    private struct Worker
    {
        public ColumnCurves Curves;
        public Block<double> ByColumn, History, Running;
        public long Chunk;
    }
}
