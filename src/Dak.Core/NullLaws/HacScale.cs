namespace Dak.Core;

/// <summary>
/// The HAC scale of section 4.4: the Bartlett long-run variance of xi_k(t) over the columns k, divided by K(t,t),
/// with the median taken over t. With bandwidth L the Bartlett sum equals the sum of squares of all moving sums
/// of L + 1 centred terms, over d (L + 1), which takes one pass and no memory in d.
/// </summary>
internal struct HacScale : ITileObserver
{
    private MatrixView x;
    private Ties ties;
    private int rows, splits, span;
    private long chunks;

    // The first column's curve is subtracted from all, so that identical columns give exactly zero.
    private Block<double> origin;
    private Block<Moments> moments;
    private Block<Worker> workers;

    // Chunks depend on the data alone, so the order of every floating-point sum does too.
    public readonly long ChunkColumns => (Math.Max(Math.Max(8192, 16L * span), x.Columns / 256) + 4095) / 4096 * 4096;

    public readonly int Overlap => span - 1;

    /// <summary>The whole cube root of d.</summary>
    public static int DefaultBandwidth(long columns)
    {
        long root = 1;
        while ((root + 1) * (root + 1) * (root + 1) <= columns)
        {
            root++;
        }

        return (int)root;
    }

    public static bool CheckMethod(ref Call call, in Options options, Method method) =>
        method == Method.Hac || options.Bandwidth == Options.Unset || call.Refuse("bandwidth applies only to method='hac'");

    public static bool TryBandwidth(ref Call call, in Options options, long columns, out int bandwidth)
    {
        bandwidth = options.Bandwidth == Options.Unset ? DefaultBandwidth(columns) : (int)options.Bandwidth;
        return options.Bandwidth < columns
            || call.Refuse($"bandwidth must be less than the number of columns, {columns}, not {options.Bandwidth}");
    }

    /// <summary>The pair sums and the squared scale, from one pass.</summary>
    public static bool TryEstimate(
        ref Call call, in Options options, in MatrixView x, int bandwidth, out PairSums sums, out double variance)
    {
        variance = 0;
        var start = new HacScale { x = x, ties = options.Ties, rows = (int)x.Rows, splits = (int)x.Rows - 3, span = bandwidth + 1 };
        if (!ColumnPass.TryRun(ref call, options, x, start, out HacScale scale, out sums)
            || !GapPattern.TryAssess(ref call, ref sums)
            || !call.Rent(start.splits, out Block<double> ratios))
        {
            return false;
        }

        for (int s = 0; s < ratios.Length; s++)
        {
            double factor = ColumnCurves.Factor(scale.rows, s + 2);
            ratios[s] = scale.LongRunVariance(s) * factor * factor / NullCovariance.At(scale.rows, s + 2, s + 2);
        }

        if (sums.GapsAreUneven)
        {
            if (!ScanCurve.TryCreate(ref call, ref call.Scratch, sums.Rows, out ScanCurve curve))
            {
                return false;
            }

            if (GapPattern.ChangesOverTime(sums, ref curve))
            {
                curve.Compute(sums, 0, sums.Rows);
                variance = Pooled(curve, ratios.Span);
                return true;
            }
        }

        variance = Math.Abs(Order.Median(ratios.Span));
        return true;
    }

    // When gaps change over time so do the ratios. The scan's maximum comes from the ends, so they weigh the most.
    private static double Pooled(in ScanCurve curve, ReadOnlySpan<double> ratios)
    {
        double found = 0, expected = 0;
        for (int t = 2; t <= curve.Rows - 2; t++)
        {
            found += NullCovariance.At(curve.Rows, t, t) * ratios[t - 2];
            expected += NullCovariance.At(curve.Rows, t, t) * curve.GapRatio(t);
        }

        return Math.Abs(found / expected);
    }

    /// <summary>Warns when the HAC scale is far below the exact one, which sees all dependence among columns.</summary>
    public static void WarnIfUnreliable(ref Call call, double hac, double whitened)
    {
        if (hac < 0.6 * whitened)
        {
            call.Warn(
                Warnings.DependentCoordinates,
                $"the HAC scale, {hac:G3}, is far below the whitened one, {whitened:G3}: the coordinates are too dependent for method='hac', which will raise false alarms; use the default method");
        }
    }

    public bool TryPrepare(ref Call call, int count, int capacity)
    {
        chunks = (x.Columns + ChunkColumns - 1) / ChunkColumns;
        bool ok = call.Rent(chunks * splits, out moments) && call.Rent(count, out workers);
        for (int w = 0; ok && w < count; w++)
        {
            workers[w].Chunk = -1;
            ok = ColumnCurves.TryCreate(ref call, rows, ties, out workers[w].Curves)
                && call.Rent((long)Padded * span, out workers[w].History) && call.Rent(4 * Padded, out workers[w].Running)
                && call.Rent((long)Padded * ColumnCurves.Width, out workers[w].ByColumn);
        }

        if (!ok || !TileRanker.TryCreate(ref call, rows, Lanes.Widest, out TileRanker ranker) || !call.Rent(Padded, out origin))
        {
            return false;
        }

        ranker.Rank(x.SliceColumns(0, 1));
        workers[0].Curves.Compute(ranker.Tile, 0);
        for (int s = 0; s < splits; s++)
        {
            origin[s] = workers[0].Curves.Values[s * ColumnCurves.Width];
        }

        return true;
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
            Close(own, chunk, next == x.Columns);
        }
    }

    private readonly int Padded => Lanes.RoundUp(splits, Lanes.Widest / sizeof(double));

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
            Vector<double> zero = Vector.Load(origin.Data + s), moving = Vector.Load(running), squares = Vector.Load(running + padded);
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

    private readonly void Close(in Worker own, long chunk, bool last)
    {
        for (int s = 0; s < splits; s++)
        {
            double moving = own.Running[s], squares = own.Running[Padded + s], weighted = own.Running[2 * Padded + s];
            int lane = s % Vector<double>.Count;

            // After the last column the windows run off the end.
            for (long k = x.Columns; last && k < x.Columns + span - 1; k++)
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

    private readonly double LongRunVariance(int s)
    {
        double squares = 0, weighted = 0, total = 0;
        for (long chunk = 0; chunk < chunks; chunk++)
        {
            Moments part = moments[chunk * splits + s];
            (squares, weighted, total) = (squares + part.Squares, weighted + part.Weighted, total + part.Total);
        }

        double mean = total / x.Columns, shorter = Math.Min(span, x.Columns), longer = Math.Max(span, x.Columns);
        double squaredTerms = shorter * shorter * longer - (shorter * shorter * shorter - shorter) / 3;
        return (squares - 2 * mean * weighted + mean * mean * squaredTerms) / ((double)x.Columns * span);
    }

    private readonly record struct Moments(double Squares, double Weighted, double Total);

    private struct Worker
    {
        public ColumnCurves Curves;
        public Block<double> ByColumn, History, Running;
        public long Chunk;
    }
}
