using Dak.Core;

namespace Dak;

/// <summary>Watches a stream through a sliding window, and carries on after an alarm.</summary>
public sealed unsafe class StreamMonitor : StoredObject
{
    /// <summary>
    /// Without a calibration, it alarms when its window's permutation p-value is at most 1 / arl, which is
    /// conservative.
    /// </summary>
    public StreamMonitor(Calibration? calibration = null, DakOptions? options = null)
        : this(calibration == null
            ? Managed.Run<ValueTuple, MonitorState, nint>(options, default, &MonitorState.Create, Place)
            : calibration.Run<CalibrationState, ValueTuple, MonitorState, nint>(
                write: false, options, default, &MonitorState.Create, Place))
    {
    }

    private StreamMonitor(nint state) : base(state)
    {
    }

    /// <summary>All that decides its alarms.</summary>
    public Settings Settings => Reading(&MonitorState.Describe, (MonitorInfo info) => new Settings(info.Settings.Read(1)[0]));

    /// <summary>The number of rows seen.</summary>
    public long Time => Reading(&MonitorState.Describe, (MonitorInfo info) => info.Time);

    /// <summary>Reads what <see cref="StoredObject.Save"/> wrote.</summary>
    public static StreamMonitor Load(string path) => FromBytes(File.ReadAllBytes(path));

    /// <summary>The inverse of <see cref="ToBytes"/>.</summary>
    public static StreamMonitor FromBytes(ReadOnlySpan<byte> data) => new(Restore<MonitorState>(data, &SavedState.Read));

    /// <inheritdoc/>
    public override byte[] ToBytes() =>
        Run<MonitorState, ValueTuple, BytesData, byte[]>(write: false, null, default, &SavedState.Write, Copy);

    /// <summary>Takes one observation. A refused row changes nothing.</summary>
    public StepResult Step<T>(ReadOnlySpan<T> row) where T : unmanaged =>
        Taking(Observations.From(row, 1, row.Length), null, &MonitorState.Step, (StepData data) => new StepResult(data));

    /// <summary>Takes a batch, with the same results as stepping. If any row is refused, none is taken.</summary>
    public RunResult Run(Observations rows, DakOptions? options = null) =>
        Taking(rows, options, &RunData.Run, (RunData data) => new RunResult(data));

    /// <summary>The scan of the current window.</summary>
    public ScanResult Scan() => Reading(&MonitorState.Scan, (ScanData data) => new ScanResult(data));

    /// <summary>Forgets the stream, and keeps the settings.</summary>
    public void Reset() => Run<MonitorState, ValueTuple, ValueTuple, ValueTuple>(
        write: true, null, default, &MonitorState.Reset, none => none);

    private TResult Reading<TOut, TResult>(
        delegate*<ref Call, in Options, ref MonitorState, ValueTuple, out TOut, bool> body, Func<TOut, TResult> convert)
        where TOut : unmanaged => Run(write: false, null, default, body, convert);

    private TResult Taking<TOut, TResult>(
        Observations rows, DakOptions? options, delegate*<ref Call, in Options, ref MonitorState, MatrixView, out TOut, bool> body,
        Func<TOut, TResult> convert)
        where TOut : unmanaged
    {
        fixed (byte* data = &rows.GetPinnableReference())
        {
            return Run(write: true, options, rows.At(data), body, convert);
        }
    }
}
