using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Text;
using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Files;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using Dak.Core.Scan;

namespace Dak;

/// <summary>Runs the core for .NET callers, who get exceptions and managed results.</summary>
internal static unsafe class Managed
{
    private static readonly DakOptions Defaults = new();

    public static Host Host => new(&Launch, &Processors, &ThreadSetting);

    /// <summary>Runs an offline method on a matrix.</summary>
    public static TResult Run<TLayout, TResult>(
        DakOptions? options,
        Observations x,
        delegate*<Call, in Options, Source, TLayout> method,
        Func<TLayout, TResult> convert)
    {
        fixed (byte* data = &x.GetPinnableReference())
        {
            var source = new Source(x.At(data));
            return Run(options, (call, core) => method(call, in core, source), convert);
        }
    }

    /// <summary>The result is converted before its native memory is freed.</summary>
    public static TResult Run<TLayout, TResult>(
        DakOptions? options, Func<Call, Options, TLayout> body, Func<TLayout, TResult> convert)
    {
        TResult result = default!;
        Perform(options, (call, core) =>
        {
            TLayout layout = body(call, core);
            if (!call.Failed)
            {
                result = convert(layout);
            }
        });
        return result;
    }

    public static void Perform(DakOptions? given, Action<Call, Options> body)
    {
        given ??= Defaults;
        Report report = default;
        var state = new CallState(&report, Host);
        var call = new Call(&state);
        var watcher = new Watcher(given);
        if (given.Progress != null || given.CancellationToken.CanBeCanceled)
        {
            given.CancellationToken.ThrowIfCancellationRequested();
            delegate* unmanaged<double, void*, int> callback = &OnProgress;
            call.Watch(new Progress((nint)callback, (nint)Unsafe.AsPointer(ref watcher)));
        }

        try
        {
            Options options = given.ToCore(call);
            OptionChecks.Ranges(call, options);
            if (!call.Failed)
            {
                body(call, options);
            }
        }
        finally
        {
            call.End();
        }

        if (call.Failed)
        {
            watcher.Failure?.Throw();
            throw ExceptionFor(call.Status, report.Error.ToString(), report.ErrorInfo);
        }

        GiveWarnings(report, given.OnWarning ?? ((_, text) => Trace.TraceWarning(text)));
    }

    private static Exception ExceptionFor(Status status, string message, ErrorInfo info) => info.SystemError switch
    {
        0 => new DakException(status, message, info),
        Errno.NoSuchFile => new FileNotFoundException(message),
        Errno.Denied or Errno.NotPermitted => new UnauthorizedAccessException(message),
        _ => new IOException(message),
    };

    private static void GiveWarnings(in Report report, Action<Warnings, string> onWarning)
    {
        for (long bit = 1; bit <= (long)report.Warnings; bit *= 2)
        {
            var warning = (Warnings)bit;
            if (report.Warnings.HasFlag(warning))
            {
                onWarning(warning, report.Texts[Report.Slot(warning)].ToString());
            }
        }
    }

    [UnmanagedCallersOnly]
    private static int OnProgress(double fraction, void* data)
    {
        ref Watcher watcher = ref Unsafe.AsRef<Watcher>(data);
        try
        {
            watcher.Options.Progress?.Report(fraction);
            watcher.Options.CancellationToken.ThrowIfCancellationRequested();
            return 0;
        }
        catch (Exception failure)
        {
            watcher.Failure = ExceptionDispatchInfo.Capture(failure);
            return 1;
        }
    }

    private static int Processors() => Environment.ProcessorCount;

    private static ReadOnlySpan<byte> ThreadSetting() =>
        Encoding.UTF8.GetBytes(Environment.GetEnvironmentVariable("DAK_NUM_THREADS") ?? "");

    private static void Launch(delegate*<void*, int, void> body, void* state, int workers)
    {
        Task[] others = [.. Enumerable.Range(1, workers - 1).Select(worker => Task.Run(() => body(state, worker)))];
        body(state, 0);
        Task.WaitAll(others);
    }

    // It lives on the caller's stack, so its address holds for the whole call.
    private record struct Watcher(DakOptions Options, ExceptionDispatchInfo? Failure = null);
}
