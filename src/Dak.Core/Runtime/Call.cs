using System.Diagnostics;

namespace Dak.Core;

/// <summary>
/// One call into the core: its memory, outcome and progress. The core throws nothing, since an exception
/// allocates. A function that can fail returns false and leaves the reason here.
/// </summary>
internal unsafe struct Call(Report* report, Host host)
{
    /// <summary>Freed when the call ends.</summary>
    public Arena Scratch;

    /// <summary>Handed to the caller on success.</summary>
    public Arena Output;

    private const long MaxBytes = 1L << 46;
    private const int ReportsPerSecond = 20;

    private delegate* unmanaged<double, void*, int> progress;
    private void* progressData;
    private long nextReport;
    private double? stageFraction;

    public Host Host { get; } = host;

    public readonly bool IsWatched => progress != null;

    public Status Status { get; private set; }

    public Warnings Warnings { get; private set; }

    public bool Fail(Status status, in Message message)
    {
        Status = status;
        report->Error = message;
        return false;
    }

    public bool Refuse(in Message message) => Fail(Status.InvalidArgument, message);

    public void Warn(Warnings warning, in Message message)
    {
        Warnings |= warning;
        report->Texts[Report.Slot(warning)] = message;
    }

    public bool Rent<T>(long count, out Block<T> block) where T : unmanaged => Allocate(ref Scratch, count, out block);

    public bool Keep<T>(long count, out Block<T> block) where T : unmanaged => Allocate(ref Output, count, out block);

    public bool Allocate<T>(ref Arena arena, long count, out Block<T> block) where T : unmanaged
    {
        void* data = count >= 0 && count <= MaxBytes / sizeof(T) ? arena.Allocate(count * sizeof(T)) : null;
        block = new Block<T>((T*)data, data == null ? 0 : count);
        return data != null
            || Fail(Status.OutOfMemory,
                $"could not allocate {Math.Ceiling(count * (sizeof(T) / 1e6))} MB; use fewer rows, a shorter window or fewer threads");
    }

    public void Watch(nint callback, nint data)
    {
        progress = (delegate* unmanaged<double, void*, int>)callback;
        progressData = (void*)data;
        nextReport = callback == 0 ? 0 : Stopwatch.GetTimestamp() + Stopwatch.Frequency / ReportsPerSecond;
    }

    /// <summary>Reports progress now and then. False when the caller wants to stop.</summary>
    public bool Proceed(double fraction)
    {
        if (progress == null || Stopwatch.GetTimestamp() < nextReport)
        {
            return true;
        }

        bool stop = progress(stageFraction ?? fraction, progressData) != 0;
        nextReport = Stopwatch.GetTimestamp() + Stopwatch.Frequency / ReportsPerSecond;
        return !stop || Fail(Status.Cancelled, "the call was cancelled");
    }

    /// <summary>As <see cref="Proceed"/>, for an outer loop whose fraction stands in for those of its inner loops.</summary>
    public bool ProceedOuter(double fraction)
    {
        stageFraction = fraction;
        return Proceed(fraction);
    }

    /// <summary>Frees what was not handed over and completes the report.</summary>
    public Status End()
    {
        Scratch.Release();
        Output.Release();
        report->Warnings = Status == Status.Ok ? Warnings : Warnings.None;
        if (Status == Status.Ok)
        {
            report->Error.Clear();
        }

        return Status;
    }
}
