using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Text;

namespace Dak.Core;

/// <summary>Runs the core for .NET callers, who get exceptions and managed results.</summary>
internal static unsafe class Managed
{
    private static readonly DakOptions Defaults = new();

    public static Host Host => new(&Launch, &Processors, &ThreadSetting);

    public static TResult Run<TIn, TOut, TResult>(
        DakOptions? options, TIn input, delegate*<ref Call, in Options, TIn, out TOut, bool> body, Func<TOut, TResult> convert) =>
        Run(options, new Plain<TIn, TOut>(input, body), convert);

    public static TResult Run<TOut, TResult>(
        DakOptions? options, Observations x, delegate*<ref Call, in Options, Source, out TOut, bool> body, Func<TOut, TResult> convert)
    {
        fixed (byte* data = &x.GetPinnableReference())
        {
            return Run(options, new Plain<Source, TOut>(new Source(x.At(data)), body), convert);
        }
    }

    /// <summary>The result is converted before its native memory is freed.</summary>
    public static TResult Run<TOperation, TOut, TResult>(DakOptions? given, TOperation operation, Func<TOut, TResult> convert)
        where TOperation : struct, IOperation<TOut>
    {
        given ??= Defaults;
        Options options = given.ToCore();
        Report report = default;
        var call = new Call(&report, Host);
        var watcher = new Watcher(given);
        if (given.Progress != null || given.CancellationToken.CanBeCanceled)
        {
            given.CancellationToken.ThrowIfCancellationRequested();
            call.Watch((nint)(delegate* unmanaged<double, void*, int>)&OnProgress, (nint)Unsafe.AsPointer(ref watcher));
        }

        TResult result;
        try
        {
            if (!options.Check(ref call) || !operation.Run(ref call, options, out TOut value))
            {
                watcher.Failure?.Throw();
                throw new DakException(call.Status, report.Error.ToString());
            }

            result = convert(value);
        }
        finally
        {
            call.End();
        }

        for (long left = (long)report.Warnings; left != 0; left &= left - 1)
        {
            var warning = (Warnings)(left & -left);
            (given.OnWarning ?? ((_, text) => Trace.TraceWarning(text)))(warning, report.Texts[Report.Slot(warning)].ToString());
        }

        return result;
    }

    public static long? Present(long value) => value < 0 ? null : value;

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
