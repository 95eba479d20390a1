namespace Dak.Core.Platform;

/// <summary>Work whose items each need a call of their own, for its memory and its failure.</summary>
internal interface IPart
{
    /// <summary>If the item's call has failed when this returns, the whole call fails.</summary>
    void Run(Call call, long item);
}

/// <summary>Runs parts on a team. Each hears of a cancellation through its own progress.</summary>
internal unsafe struct Parts<TPart> : IJob where TPart : unmanaged, IPart
{
    private TPart part;
    private Host host;
    private int failures;
    private Status status;
    private Message error;

    public static void Run(Call call, TPart part, long items, int workers)
    {
        var job = new Parts<TPart> { part = part, host = call.Host };
        Team.Run(call, ref job, items, items, workers);
        if (job.failures > 0)
        {
            call.Fail(job.status, job.error);
        }
    }

    public bool Run(long item, int worker, ref Team team)
    {
        Report report = default;
        var state = new CallState(&report, host);
        var call = new Call(&state);
        var member = new Member((Team*)Unsafe.AsPointer(ref team), worker);
        delegate* unmanaged<double, void*, int> callback = &Member.WantsToStop;
        call.Watch(new Progress((nint)callback, (nint)(&member)));
        try
        {
            part.Run(call, item);
        }
        finally
        {
            call.End();
        }

        if (call.Failed && Interlocked.Increment(ref failures) == 1)
        {
            status = call.Status;
            error = report.Error;
        }

        return !call.Failed && team.Advance(worker, 1);
    }
}

/// <summary>One worker of a team.</summary>
internal readonly unsafe struct Member(Team* team, int worker)
{
    private bool Continues => team->Advance(worker, 0);

    [UnmanagedCallersOnly]
    public static int WantsToStop(double _, void* member) => ((Member*)member)->Continues ? 0 : 1;
}
