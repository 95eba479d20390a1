using System.Diagnostics;

namespace Dak.Core.Platform;

/// <summary>The caller's progress callback, which is asked now and then. The default has none.</summary>
internal unsafe struct Progress
{
    /// <summary>Once an outer loop has set it, this is reported in place of inner loops' fractions.</summary>
    public double? OuterFraction;

    private readonly delegate* unmanaged<double, void*, int> callback;
    private readonly void* data;
    private readonly long interval;
    private long due;

    public Progress(nint callback, nint data, double secondsApart = 0.05)
    {
        this.callback = (delegate* unmanaged<double, void*, int>)callback;
        this.data = (void*)data;
        interval = (long)(secondsApart * Stopwatch.Frequency);
        due = IsWatched ? Stopwatch.GetTimestamp() + interval : 0;
    }

    public readonly bool IsWatched => callback != null;

    public bool WantsToStop(double fraction)
    {
        if (!IsWatched || Stopwatch.GetTimestamp() < due)
        {
            return false;
        }

        bool stop = callback(OuterFraction ?? fraction, data) != 0;
        due = Stopwatch.GetTimestamp() + interval;
        return stop;
    }
}
