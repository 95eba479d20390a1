using System.Diagnostics.CodeAnalysis;
using Dak.Core.Numerics;
using Dak.Core.Platform;

namespace Dak.Native;

/// <summary>The process that loaded the library, reached through the C files in host/.</summary>
internal static unsafe partial class HostProcess
{
    public static Host Host => new(&Launch, &Processors, &ThreadSetting);

    public static Report* ThreadReport => GetReport(sizeof(Report));

    [LibraryImport("host", EntryPoint = "host_version")]
    public static partial byte* Version();

    /// <summary>The library chooses its build as it loads, when it has no way to complain. So each call does.</summary>
    public static void CheckVectorSetting(Call call)
    {
        ReadOnlySpan<byte> refused = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(RefusedVectorSetting());
        if (!refused.IsEmpty)
        {
            call.Refuse($"DAK_VECTOR_BUILD must be 'baseline', 'avx2' or 'avx512', not '{refused}'");
        }
    }

    /// <summary>
    /// Runs every lazy initializer while the runtime starts. Each takes a lock and allocates, which must not be
    /// under way in another thread when the host forks.
    /// </summary>
    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "This assembly is the whole native library.")]
    public static void WarmUp()
    {
        Message text = $"{Quadrature.Nodes[0]} {-1e300:G3} {double.NaN} {double.NegativeInfinity} {-1L} {Processors()}";
        for (long small = 0; small < 300; small++)
        {
            text.AppendFormatted(small);
        }
    }

    // The runtime's count respects container limits but is read once; affinity can narrow later.
    private static int Processors() => Math.Min(Environment.ProcessorCount, Affinity());

    private static ReadOnlySpan<byte> ThreadSetting() =>
        MemoryMarshal.CreateReadOnlySpanFromNullTerminated(GetThreadSetting());

    private static void Launch(delegate*<void*, int, void> body, void* state, int workers)
    {
        void** bound = stackalloc void*[] { body, state };
        Launch(&RunWorker, bound, workers);
    }

    [UnmanagedCallersOnly]
    private static void RunWorker(void** bound, int worker) =>
        ((delegate*<void*, int, void>)bound[0])(bound[1], worker);

    [LibraryImport("host", EntryPoint = "host_launch")]
    private static partial void Launch(delegate* unmanaged<void**, int, void> body, void** state, int workers);

    [LibraryImport("host", EntryPoint = "host_report")]
    private static partial Report* GetReport(long bytes);

    [LibraryImport("host", EntryPoint = "host_affinity")]
    private static partial int Affinity();

    [LibraryImport("host", EntryPoint = "host_thread_setting")]
    private static partial byte* GetThreadSetting();

    [LibraryImport("host", EntryPoint = "refused_vector_setting")]
    [SuppressGCTransition]
    private static partial byte* RefusedVectorSetting();
}
