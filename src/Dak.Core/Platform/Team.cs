namespace Dak.Core.Platform;

/// <summary>Work that splits into items, whose result does not depend on which worker takes which.</summary>
internal interface IJob
{
    /// <summary>Does one item, and tells the team of its progress. False stops every worker.</summary>
    bool Run(long item, int worker, ref Team team);
}

/// <summary>Threads that are made and joined within one call, so that none is lost to a fork.</summary>
internal unsafe struct Team
{
    private Call call;
    private void* job;
    private long items, claimed, finished, total, done;
    private volatile bool stopped, faulted;

    /// <summary>Runs all items, whose progress adds up to <paramref name="total"/>, unless the call fails.</summary>
    public static void Run<TJob>(Call call, ref TJob job, long items, long total, int workers)
        where TJob : unmanaged, IJob
    {
        if (call.Failed)
        {
            return;
        }

        fixed (TJob* jobAddress = &job)
        {
            var team = new Team { call = call, job = jobAddress, items = items, total = total };
            if (Math.Min(workers, items) <= 1)
            {
                Work<TJob>(&team, 0);
            }
            else
            {
                call.Host.Launch(&Work<TJob>, &team, (int)Math.Min(workers, items));
            }

            if (team.faulted)
            {
                call.WithdrawFailure();
                call.Fail(Status.Internal, "a worker met a fault in Dak; please report it");
            }
        }
    }

    /// <summary>Counts work done. Only worker 0 runs the callback, because hosts such as R have one thread.</summary>
    public bool Advance(int worker, long amount)
    {
        long now = Interlocked.Add(ref done, amount);
        if (worker == 0 && !call.Continues(Math.Min(1, (double)now / total)))
        {
            stopped = true;
        }

        return !stopped;
    }

    private static void Work<TJob>(void* state, int worker) where TJob : unmanaged, IJob
    {
        ref Team team = ref *(Team*)state;
        try
        {
            team.TakeItems<TJob>(worker);
            if (worker == 0 && team.call.IsWatched)
            {
                team.ListenUntilFinished();
            }
        }
        catch (Exception)
        {
            // An exception that left a worker would end the host process.
            team.faulted = true;
            team.stopped = true;
        }
    }

    private void TakeItems<TJob>(int worker) where TJob : unmanaged, IJob
    {
        while (!stopped)
        {
            long item = Interlocked.Increment(ref claimed) - 1;
            if (item >= items)
            {
                return;
            }

            if (!((TJob*)job)->Run(item, worker, ref this))
            {
                stopped = true;
            }

            Interlocked.Increment(ref finished);
        }
    }

    // Another worker's last item can be long, and only this thread can hear of a cancellation.
    private void ListenUntilFinished()
    {
        while (Volatile.Read(ref finished) < items && Advance(0, 0))
        {
            Thread.Yield();
        }
    }
}
