using Dak.Core.Data;
using Dak.Core.Layouts;
using Dak.Core.Methods;
using Dak.Core.Platform;
using Dak.Core.Storage;
using Dak.Core.Streams;

namespace Dak;

/// <summary>Watches a stream, and carries on after an alarm.</summary>
public sealed unsafe class StreamMonitor : StoredObject
{
    /// <summary>
    /// By default it is adaptive, and learns the stream's ordinary movement as it goes. With a window, a seed or ties,
    /// it alarms when its window's permutation p-value is at most 1 / arl, which is conservative.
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

    /// <summary>The latest own time of a row, or NaN. It is in seconds if the times had a unit.</summary>
    public double LastTime => Describe(info => info.LastTime);

    /// <summary>All the rows that were left out because it had seen their times.</summary>
    public long Skipped => Describe(info => info.Skipped);

    /// <summary>Of the seasons that it fits now, in rows.</summary>
    public IReadOnlyList<double> Periods => Describe(info => info.Periods.ToArray(info.PeriodCount));

    /// <summary>Reads what <see cref="StoredObject.Save"/> wrote.</summary>
    public static StreamMonitor Load(string path) => new(Load<MonitorState, MonitorFormat>(path));

    /// <summary>The inverse of <see cref="ToBytes"/>.</summary>
    public static StreamMonitor FromBytes(ReadOnlySpan<byte> data) => new(Restore<MonitorState, MonitorFormat>(data));

    /// <inheritdoc/>
    public override byte[] ToBytes() => Serialize<MonitorState, MonitorFormat>();

    /// <summary>Takes one observation. A refused row changes nothing.</summary>
    public StepResult Step<T>(ReadOnlySpan<T> row) where T : unmanaged => Step(row, options: null);

    /// <summary>Takes one observation, with its time and the names of its columns.</summary>
    public StepResult Step<T>(ReadOnlySpan<T> row, DakOptions? options) where T : unmanaged
    {
        var observation = Observations.From(row, 1, row.Length);
        fixed (byte* data = &observation.GetPinnableReference())
        {
            MatrixView view = observation.At(data);
            StepLayout step =
                Run(options, (call, core, self) => MonitorMethods.TakeRow(call, core, (new(self), view)), same => same);
            return new StepResult(step, step.Alarm.Value
                ? Describe(info =>
                    new MonitorEvent(step.Event, info.Descriptions, info.Accounts, info.DescriptionCount - 1))
                : null);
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
                (call, core, self) => MonitorMethods.TakeRows(call, core, (new(self), view)),
                layout => new RunResult(layout));
        }
    }

    /// <summary>The scan of the current window.</summary>
    public ScanResult Scan() =>
        Run(null, (call, _, self) => MonitorMethods.ScanWindow(call, new(self)), layout => new ScanResult(layout));

    /// <summary>Forgets the stream, and keeps the settings.</summary>
    public void Reset() => Perform(null, (call, _, self) => MonitorMethods.Reset(call, new(self)));

    private protected override void Write(Call call, nint self, Block<byte> path) =>
        StorageMethods.Save<MonitorState, MonitorFormat>(call, new(self), path);

    private static nint Create(Calibration? calibration, DakOptions? options) => calibration == null
        ? Managed.Run(options, (call, core) => MonitorSetup.Create(call, core, calibration: default), Place)
        : calibration.Run(options, (call, core, kept) => MonitorSetup.Create(call, core, new(kept)), Place);

    private TResult Describe<TResult>(Func<MonitorInfoLayout, TResult> convert) =>
        Run(null, (call, _, self) => MonitorSetup.DescribeMonitor(call, new(self)), convert);
}
