namespace Dak.Core;

/// <summary>
/// A partition that grows by one change at a time. A segment is cut at its largest z, and each change whose neighbour
/// is new then moves to the largest z between its two neighbours. That mends a cut made while several changes were in
/// view. Every cut is in the segment that called for it, so a change that resists being found cannot shred the others.
/// </summary>
internal struct SplitSearch
{
    public const int None = -1;

    // Moves nearly always settle in two sweeps, but they can cycle.
    private const int MaxSweeps = 5;

    private Block<Segment> segments;
    private Runs runs;
    private PairSums levelled;
    private ScanCurve curve;
    private int margin, lag;

    /// <summary>The number of segments.</summary>
    public int Count { get; private set; }

    public readonly ref Segment this[int index] => ref segments[index];

    public static bool TryCreate(ref Call call, in Options options, in Runs runs, out SplitSearch search)
    {
        int rows = runs.Whole.Rows;
        search = new SplitSearch
        {
            runs = runs,
            margin = (int)Math.Max(2, options.MinSize),
            lag = (int)options.MaxLag,
            Count = 1,
        };
        if (!LagBlocks.TryLevel(ref call, runs.Whole, search.lag, out search.levelled)
            || !ScanCurve.TryCreate(ref call, ref call.Scratch, rows, out search.curve)
            || !call.Rent(rows / 2, out search.segments))
        {
            return false;
        }

        search.segments[0] = new Segment(0, rows);
        return search.TryScanNewSegments(ref call);
    }

    /// <summary>The segment with the largest z, among those that can be cut and were not set aside.</summary>
    public readonly int Strongest()
    {
        int strongest = None;
        for (int k = 0; k < Count; k++)
        {
            bool open = segments[k].Split != None && !segments[k].IsSetAside;
            if (open && (strongest == None || segments[k].Z > segments[strongest].Z))
            {
                strongest = k;
            }
        }

        return strongest;
    }

    public bool TryCut(ref Call call, int index)
    {
        segments.Span[(index + 1)..Count].CopyTo(segments.Span[(index + 2)..]);
        Count++;
        segments[index + 1] = segments[index];
        Place(index + 1, segments[index].Split);
        for (int sweep = 0; sweep < MaxSweeps; sweep++)
        {
            for (int change = 1; change < Count; change++)
            {
                if (!segments[change].StartIsSettled && !TrySettle(ref call, change))
                {
                    return false;
                }
            }
        }

        return TryScanNewSegments(ref call);
    }

    public readonly void WriteLocations(Span<long> locations)
    {
        for (int change = 1; change < Count; change++)
        {
            locations[change - 1] = segments[change].First;
        }
    }

    // Puts the start of a segment at a row. The changes on either side then have a new neighbour.
    private readonly void Place(int change, int row)
    {
        segments[change - 1] = new Segment(segments[change - 1].First, row);
        segments[change] = new Segment(row, segments[change].End) { StartIsSettled = true };
        if (change + 1 < Count)
        {
            segments[change + 1].StartIsSettled = false;
        }
    }

    private bool TrySettle(ref Call call, int change)
    {
        var both = new Segment(segments[change - 1].First, segments[change].End);
        if (!TryScan(ref call, ref both))
        {
            return false;
        }

        segments[change].StartIsSettled = true;
        if (both.Split != None && both.Split != segments[change].First)
        {
            Place(change, both.Split);
        }

        return true;
    }

    private bool TryScanNewSegments(ref Call call)
    {
        for (int k = 0; k < Count; k++)
        {
            if (!segments[k].IsScanned && !TryScan(ref call, ref segments[k]))
            {
                return false;
            }
        }

        return true;
    }

    private bool TryScan(ref Call call, ref Segment segment)
    {
        segment.IsScanned = true;
        if (segment.Rows < 2 * margin)
        {
            return true;
        }

        nint mark = call.Scratch.Mark;
        if (!TryLevelled(ref call, segment, out Run run))
        {
            return false;
        }

        curve.Compute(run.Sums, run.First, run.Rows);
        if (!curve.IsFlat)
        {
            int split = curve.BestSplit(margin);
            segment.Split = segment.First + split;
            segment.Z = curve.Z[split - 2];
        }

        call.Scratch.Release(mark);
        return call.Proceed(0);
    }

    private readonly bool TryLevelled(ref Call call, in Segment segment, out Run run)
    {
        run = new Run(levelled, segment.First, segment.Rows);
        if (!runs.AreSummedAfresh)
        {
            return true;
        }

        if (!runs.TryGet(ref call, segment.First, segment.Rows, out Run own)
            || !LagBlocks.TryLevel(ref call, own.Sums, Math.Min(lag, own.Rows - 2), out PairSums ownLevelled))
        {
            return false;
        }

        run = own with { Sums = ownLevelled };
        return true;
    }

    /// <summary>The rows from First up to End, and their best split, if they have one.</summary>
    public struct Segment(int first, int end)
    {
        public readonly int First = first, End = end;
        public int Split = None;
        public double Z;
        public bool IsScanned, StartIsSettled;

        /// <summary>The caller's mark on a segment that is not to be cut. It goes if an end moves.</summary>
        public bool IsSetAside;

        public readonly int Rows => End - First;
    }
}
