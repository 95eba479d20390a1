namespace Dak.Core.Platform;

/// <summary>What a <see cref="Call"/> refers to. It lives on the stack of whoever starts the call.</summary>
internal unsafe struct CallState(Report* report, Host host)
{
    public readonly Report* Report = report;
    public readonly Host Host = host;
    public Arena Scratch, Output;
    public Progress Progress;
    public Status Status;
    public Warnings Warnings;
}

/// <summary>
/// One call into the core: its memory, outcome and progress. The core throws nothing, since an exception allocates.
/// Instead a call keeps its first failure. After that nothing more is allocated, no loop continues and what functions
/// return means nothing, so code asks <see cref="Failed"/> before it uses memory or a value that may be missing.
/// </summary>
internal readonly unsafe struct Call(CallState* state)
{
    public Status Status => state->Status;

    public bool Failed => state->Status != Status.Ok;

    public bool IsWatched => state->Progress.IsWatched;

    public Host Host => state->Host;

    public Warnings Warnings => state->Warnings;

    /// <summary>The words of its failure and of its warnings.</summary>
    public ref readonly Report Report => ref *state->Report;

    /// <summary>Memory that is freed when the innermost <see cref="Scope"/> ends, or else the call.</summary>
    public Allocator Scratch => new(this, &state->Scratch);

    /// <summary>Memory that is handed to the caller on success.</summary>
    public Allocator Output => new(this, &state->Output);

    /// <summary>Memory that a stored object owns. The arena is in native memory or on the stack.</summary>
    public Allocator OwnedBy(ref Arena arena) => new(this, (Arena*)Unsafe.AsPointer(ref arena));

    public ScratchScope Scope() => new(&state->Scratch);

    public void Refuse(in Message message) => Fail(Status.InvalidArgument, message);

    public void Fail(Status status, in Message message) => Fail(status, message, info: default);

    public void Fail(Status status, in Message message, ErrorInfo info)
    {
        if (!Failed)
        {
            state->Status = status;
            state->Report->Error = message;
            state->Report->ErrorInfo = info;
        }
    }

    /// <summary>Takes back the failure, so that a better one can be given.</summary>
    public void WithdrawFailure() => state->Status = Status.Ok;

    /// <summary>A later warning of the same kind replaces it.</summary>
    public void Warn(Warnings warning, in Message message)
    {
        state->Warnings |= warning;
        state->Report->Texts[Platform.Report.Slot(warning)] = message;
    }

    /// <summary>Appends to each warning that has been given.</summary>
    public void AddToWarnings(string note)
    {
        for (long rest = (long)state->Warnings; rest != 0; rest &= rest - 1)
        {
            state->Report->Texts[Platform.Report.Slot((Warnings)rest)].AppendLiteral(note);
        }
    }

    public void Watch(Progress progress) => state->Progress = progress;

    /// <summary>For work that must not be cancelled. Returns what to watch again afterwards.</summary>
    public Progress Unwatch()
    {
        Progress watched = state->Progress;
        state->Progress = default;
        return watched;
    }

    /// <summary>Reports the share of the work that is done. False once the call has failed or is cancelled.</summary>
    public bool Continues(double fraction)
    {
        if (IsWatched && !Failed)
        {
            Listen(fraction);
        }

        return !Failed;
    }

    /// <summary>As <see cref="Continues"/>, for an outer loop whose share stands in for its inner loops'.</summary>
    public bool ContinuesOuter(double fraction)
    {
        state->Progress.OuterFraction = fraction;
        return Continues(fraction);
    }

    /// <summary>Reports progress, and fails the call if the caller wants to stop.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Listen(double fraction)
    {
        if (!Failed && state->Progress.WantsToStop(fraction))
        {
            Fail(Status.Cancelled, "the call was cancelled");
        }
    }

    /// <summary>Hands all of the output to whoever holds <paramref name="root"/>, which is a part of it.</summary>
    public void Publish(void* root) => state->Output.Publish(root);

    /// <summary>Frees what was not handed over and completes the report.</summary>
    public Status End()
    {
        state->Scratch.Release();
        state->Output.Release();
        state->Report->Warnings = Failed ? Warnings.None : state->Warnings;
        if (!Failed)
        {
            state->Report->Error.Clear();
            state->Report->ErrorInfo = default;
        }

        return Status;
    }
}
