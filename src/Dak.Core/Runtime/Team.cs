namespace Dak.Core;

/// <summary>What the core needs from the process that runs it.</summary>
/// <param name="launch">Runs a body on up to so many threads, worker 0 on the calling one, and waits for them.</param>
/// <param name="processors">The processors that this process may use.</param>
/// <param name="threadSetting">The text of DAK_NUM_THREADS, empty when it is not set.</param>
internal readonly unsafe struct Host(
    delegate*<delegate*<void*, int, void>, void*, int, void> launch,
    delegate*<int> processors,
    delegate*<ReadOnlySpan<byte>> threadSetting)
{
    public int Processors => processors();

    public ReadOnlySpan<byte> ThreadSetting => threadSetting();

    public void Launch(delegate*<void*, int, void> body, void* state, int workers) => launch(body, state, workers);
}

/// <summary>Work that splits into items, whose result does not depend on which worker takes which.</summary>
internal interface IJob
{
    /// <summary>Does one item, and tells the team of its progress. False stops every worker.</summary>
    bool Run(long item, int worker, ref Team team);
}

/// <summary>Threads that are made and joined within one call, so that none is lost to a fork.</summary>
internal unsafe struct Team
{
    // A thread takes about 50 microseconds to start and join, so each must get several times that much work.
    private const double CyclesPerWorker = 2e6;

    private Call* call;
    private void* job;
    private long items, claimed, finished, total, done;
    private volatile bool stopped, faulted;

    /// <summary>The most threads, up to a useful number, that the option, the environment and the machine allow.</summary>
    public static bool TryCap(ref Call call, long threads, int useful, out int cap)
    {
        cap = 1;
        if (threads == Options.Unset)
        {
            ReadOnlySpan<byte> setting = call.Host.ThreadSetting;
            threads = Limits.Threads;
            if (!setting.IsEmpty && !(System.Buffers.Text.Utf8Parser.TryParse(setting, out threads, out int used)
                && used == setting.Length && threads >= 1))
            {
                return call.Refuse($"DAK_NUM_THREADS must be a whole number, at least 1, not '{setting}'");
            }
        }

        // Counting processors is a system call, which small work can do without.
        cap = (int)Math.Min(threads, useful);
        cap = cap == 1 ? 1 : Math.Min(cap, call.Host.Processors);
        return true;
    }

    /// <summary>How many workers pay for themselves on work of about so many processor cycles.</summary>
    public static bool TrySize(ref Call call, long threads, double cycles, out int workers) =>
        TryCap(ref call, threads, (int)Math.Clamp(cycles / CyclesPerWorker, 1, Limits.Threads), out workers);

    /// <summary>Runs all items, whose progress adds up to <paramref name="total"/>. False when cancelled.</summary>
    public static bool Run<TJob>(ref Call call, ref TJob job, long items, long total, int workers) where TJob : unmanaged, IJob
    {
        fixed (Call* callAddress = &call)
        fixed (TJob* jobAddress = &job)
        {
            var team = new Team { call = callAddress, job = jobAddress, items = items, total = total };
            if (Math.Min(workers, items) <= 1)
            {
                Work<TJob>(&team, 0);
            }
            else
            {
                call.Host.Launch(&Work<TJob>, &team, (int)Math.Min(workers, items));
            }

            return team.faulted
                ? call.Fail(Status.Internal, "a worker met a fault in Dak; please report it")
                : call.Status == Status.Ok;
        }
    }

    /// <summary>Counts work done. Only worker 0 runs the callback, because hosts such as R have one thread.</summary>
    public bool Advance(int worker, long amount)
    {
        long now = Interlocked.Add(ref done, amount);
        if (worker == 0 && !call->Proceed(Math.Min(1, (double)now / total)))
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
            for (long item; !team.stopped && (item = Interlocked.Increment(ref team.claimed) - 1) < team.items;)
            {
                if (!((TJob*)team.job)->Run(item, worker, ref team))
                {
                    team.stopped = true;
                }

                Interlocked.Increment(ref team.finished);
            }

            // Another worker's last item can be long, and only this thread can hear of a cancellation.
            while (worker == 0 && team.call->IsWatched && Volatile.Read(ref team.finished) < team.items && team.Advance(0, 0))
            {
                Thread.Yield();
            }
        }
        catch (Exception)
        {
            // An exception that left a worker would end the host process.
            team.faulted = team.stopped = true;
        }
    }
}
