namespace Dak.Core;

/// <summary>A permutation test of the largest z over a range of splits.</summary>
internal readonly record struct PermutationLaw(double Statistic, double PValue, double CriticalValue, long Draws)
{
    /// <summary>
    /// The fewest rows at which a p-value can be as small as <paramref name="alpha"/>. Reordering within the two
    /// sides, or swapping them, keeps the statistic, so no p-value is below 2 / C(N, N/2).
    /// </summary>
    public static int RowsToReach(double alpha)
    {
        int rows = Limits.MinRows;
        for (double choices = 6; 2 / choices > alpha; rows++)
        {
            choices = choices * (rows + 1) / (rows / 2 + 1);
        }

        return rows;
    }

    /// <summary>How many of <paramref name="orders"/> equally likely orders may be as extreme, for a rejection.</summary>
    public static long Allowance(double alpha, long orders)
    {
        long count = (long)(alpha * orders) + 1;
        while ((double)count / orders > alpha)
        {
            count--;
        }

        return count;
    }

    /// <summary>Whether the draws are enough to take every order once.</summary>
    public static bool IsExhaustive(int rows, long draws) => Orders(rows) <= draws + 1;

    /// <summary>p = (1 + draws at least as large) / (1 + draws), over all orders where there are fewer.</summary>
    public static bool TryRun(
        ref Call call, in Options options, in ScanCurve curve, int firstSplit, int lastSplit, out PermutationLaw law)
    {
        bool exhaustive = IsExhaustive(curve.Rows, options.Permutations);
        long draws = exhaustive ? Orders(curve.Rows) - 1 : options.Permutations, allowance = Allowance(options.TestAlpha, draws + 1);
        law = new PermutationLaw(0, 1, allowance == 0 ? double.PositiveInfinity : 0, draws);
        if (allowance == 0 && !exhaustive)
        {
            call.Warn(Warnings.FewPermutations,
                $"with permutations={draws} no p-value can reach alpha={options.TestAlpha}; use at least {Math.Ceiling(1 / options.TestAlpha) - 1}");
        }

        if (curve.IsFlat)
        {
            return true;
        }

        var job = new Job { Seed = options.Seed, Exhaustive = exhaustive, Batch = Math.Max(1, 100_000 / (curve.Rows * curve.Rows)) };
        if (!(Team.TrySize(ref call, options.Threads, (curve.Rows / 8.0 + 6) * curve.Rows * draws, out int workers)
            && Permuter.TryCreate(ref call, ref call.Scratch, curve.Rows, curve.AllowsForGaps, out job.Permuter)
            && call.Rent(draws, out job.Maxima) && call.Rent(workers, out job.Workspaces)))
        {
            return false;
        }

        for (int w = 0; w < workers; w++)
        {
            if (!Permuter.Workspace.TryCreate(ref call, ref call.Scratch, curve.Rows, out job.Workspaces[w]))
            {
                return false;
            }
        }

        if (!job.Permuter.TryLoad(ref call, curve, firstSplit, lastSplit)
            || !Team.Run(ref call, ref job, (draws + job.Batch - 1) / job.Batch, draws, workers))
        {
            return false;
        }

        ReadOnlySpan<double> z = curve.Z[(firstSplit - 2)..(lastSplit - 1)];
        double observed = z[ScanCurve.FirstMaximum(z)], tolerance = Permuter.Tolerance(observed);
        long asLarge = 1;
        foreach (ref double maximum in job.Maxima.Span)
        {
            maximum = Math.Abs(maximum - observed) <= tolerance ? observed : maximum;
            asLarge += maximum >= observed ? 1 : 0;
        }

        double critical = allowance == 0 ? double.PositiveInfinity : Order.Largest(job.Maxima.Span, (int)allowance);
        law = new PermutationLaw(observed, (double)asLarge / (draws + 1), critical, draws);
        return true;
    }

    // N!, as far as a long holds it.
    private static long Orders(int rows) => rows > 20 ? long.MaxValue : rows < 2 ? 1 : rows * Orders(rows - 1);

    private struct Job : IJob
    {
        public Permuter Permuter;
        public Block<Permuter.Workspace> Workspaces;
        public Block<double> Maxima;
        public long Seed, Batch;
        public bool Exhaustive;

        public readonly bool Run(long item, int worker, ref Team team)
        {
            for (long draw = item * Batch; draw < Math.Min(Maxima.Length, (item + 1) * Batch); draw++)
            {
                Maxima[draw] = Exhaustive ? Numbered(draw + 1, Workspaces[worker]) : Permuter.Draw(Seed, draw, Workspaces[worker]);
            }

            return team.Advance(worker, Batch);
        }

        // The digits of the number, in the factorial base, drive a shuffle. Number 0 is the observed order.
        private readonly double Numbered(long number, in Permuter.Workspace workspace)
        {
            Span<int> order = workspace.Order.Span;
            for (int i = 0; i < Permuter.Rows; i++)
            {
                (number, long digit) = Math.DivRem(number, i + 1);
                order[i] = order[i - (int)digit];
                order[i - (int)digit] = i;
            }

            return Permuter.MaxZ(workspace);
        }
    }
}
