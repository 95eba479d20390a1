namespace Dak.Core;

/// <summary>Each column's own statistic at one split and its rank shift, laid out as <c>dak_contributions_result</c>.</summary>
internal readonly record struct ContributionsData(
    long Location, long Count, Address<double> Values, Address<double> Shift, Address<long> Direction)
{
    public static bool Run(ref Call call, in Options options, Source source, out ContributionsData result)
    {
        result = default;
        MatrixView x = source.Matrix;
        var columns = new Observer { Rows = source.Rows, Columns = x.Columns, Ties = options.Ties, Split = options.Location };
        if (!(source.Check(ref call, options)
            && (options.Location == Options.Unset
                ? TryLocate(ref call, options, x, out columns.Split)
                : Require.Split(ref call, options.Location, x.Rows))
            && call.Keep(x.Columns, out columns.Values) && call.Keep(x.Columns, out columns.Shift)
            && call.Keep(x.Columns, out columns.Direction)))
        {
            return false;
        }

        result = new ContributionsData(columns.Split, x.Columns, columns.Values, columns.Shift, columns.Direction);
        return columns.Split == ScanCurve.NoLocation || ColumnPass.TryRun(ref call, options, x, columns, out _, out _);
    }

    private static bool TryLocate(ref Call call, in Options options, in MatrixView x, out long location)
    {
        ScanCurve curve = default;
        nint mark = call.Scratch.Mark;
        bool ok = new Source(x).TrySum(ref call, options, out PairSums sums) && ScanCurve.TryCompute(ref call, sums, out curve);
        location = curve.Location;
        call.Scratch.Release(mark);
        return ok;
    }

    private struct Observer : ITileObserver
    {
        public Block<double> Values, Shift;
        public Block<long> Direction;
        public long Columns, Split;
        public int Rows;
        public Ties Ties;

        private Block<ColumnCurves> curves;

        public readonly long ChunkColumns => RankTile.Capacity(Rows, Columns);

        public readonly int Overlap => 0;

        public bool TryPrepare(ref Call call, int workers, int capacity)
        {
            bool ok = call.Rent(workers, out curves);
            for (int w = 0; ok && w < workers; w++)
            {
                ok = ColumnCurves.TryCreate(ref call, Rows, Ties, out curves[w]);
            }

            return ok;
        }

        public readonly void Observe(in RankTile tile, long firstColumn, long chunk, int worker)
        {
            double factor = ColumnCurves.Factor(Rows, (int)Split);
            for (int offset = 0; offset < tile.Width; offset += ColumnCurves.Width)
            {
                for (int k = 0, count = curves[worker].Compute(tile, offset); k < count; k++)
                {
                    long column = firstColumn + offset + k;
                    Values[column] = curves[worker].Values[(Split - 2) * ColumnCurves.Width + k] * factor + 0.0;
                    Shift[column] = RankShift(tile, offset + k);
                    Direction[column] = Math.Sign(Shift[column]);
                }
            }
        }

        // P(after > before) - P(after < before), from the rank sum of the observed rows before the split.
        private readonly double RankShift(in RankTile tile, int column)
        {
            long before = 0, after = 0, doubledRanks = 0;
            for (int i = 0; i < Rows; i++)
            {
                (int lower, int upper) = tile[i, column];
                before += i < Split && upper > 0 ? 1 : 0;
                after += i >= Split && upper > 0 ? 1 : 0;
                doubledRanks += i < Split ? lower + upper : 0;
            }

            return before * after == 0 ? 0 : (double)(before * (before + after) - doubledRanks) / (before * after);
        }
    }
}
