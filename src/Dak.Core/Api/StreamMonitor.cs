using Dak.Core.Data;
using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Monitoring;
using Dak.Core.Platform;
using Dak.Core.Storage;

namespace Dak;

/// <summary>Watches a stream through a sliding window, and carries on after an alarm.</summary>
public sealed unsafe class StreamMonitor : StoredObject
{
    /// <summary>
    /// Without a calibration, it alarms when its window's permutation p-value is at most 1 / arl, which is
    /// conservative. With <see cref="Method.Adaptive"/> it learns the stream's ordinary movement as it goes.
    /// </summary>
    public StreamMonitor(Calibration? calibration = null, DakOptions? options = null)
        : this(Create(calibration, options))
    {
    }

    private StreamMonitor(nint state) : base(state)
    {
    }

    /// <summary>All that decides its alarms.</summary>
    public Settings Settings => Describe(info => new Settings(info.Settings.Single));

    /// <summary>The number of rows seen.</summary>
    public long Time => Describe(info => info.Time);

    /// <summary>Reads what <see cref="StoredObject.Save"/> wrote.</summary>
    public static StreamMonitor Load(string path) => new(Load<WindowMonitor, MonitorFormat>(path));

    /// <summary>The inverse of <see cref="ToBytes"/>.</summary>
    public static StreamMonitor FromBytes(ReadOnlySpan<byte> data) => new(Restore<WindowMonitor, MonitorFormat>(data));

    /// <inheritdoc/>
    public override byte[] ToBytes() => Serialize<WindowMonitor, MonitorFormat>();

    /// <summary>Takes one observation. A refused row changes nothing.</summary>
    public StepResult Step<T>(ReadOnlySpan<T> row) where T : unmanaged
    {
        var observation = Observations.From(row, 1, row.Length);
        fixed (byte* data = &observation.GetPinnableReference())
        {
            MatrixView view = observation.At(data);
            StepLayout step = Run(null, (call, _, self) => MonitorMethods.TakeRow(call, new(self), view), same => same);
            return step.Alarm.Value
                ? Describe(info => new StepResult(step, info.DescriptionCount > 0 ? info.Descriptions.Single : null))
                : new StepResult(step, description: null);
        }
    }

    /// <summary>Takes a batch, with the same results as stepping. If any row is refused, none is taken.</summary>
    public RunResult Run(Observations rows, DakOptions? options = null)
    {
        fixed (byte* data = &rows.GetPinnableReference())
        {
            MatrixView view = rows.At(data);
            return Run(
                options,
                (call, _, self) => MonitorMethods.TakeRows(call, new(self), view),
                layout => new RunResult(layout));
        }
    }

    /// <summary>The scan of the current window.</summary>
    public ScanResult Scan() =>
        Run(null, (call, _, self) => MonitorMethods.ScanWindow(call, new(self)), layout => new ScanResult(layout));

    /// <summary>Forgets the stream, and keeps the settings.</summary>
    public void Reset() => Perform(null, (call, _, self) => MonitorMethods.Reset(call, new(self)));

    private protected override void Write(Call call, nint self, Block<byte> path) =>
        StorageMethods.Save<WindowMonitor, MonitorFormat>(call, new(self), path);

    private static nint Create(Calibration? calibration, DakOptions? options) => calibration == null
        ? Managed.Run(options, (call, core) => MonitorSetup.Create(call, core, calibration: default), Place)
        : calibration.Run(options, (call, core, kept) => MonitorSetup.Create(call, core, new(kept)), Place);

    private TResult Describe<TResult>(Func<MonitorInfoLayout, TResult> convert) =>
        Run(null, (call, _, self) => MonitorSetup.DescribeMonitor(call, new(self)), convert);
}
