using System.Numerics;
using static Dak.Native.Boundary;

namespace Dak.Native;

/// <summary>Laid out as <c>dak_build</c>.</summary>
internal readonly record struct BuildData(nint Version, nint VectorBuild, long VectorBits, long Threads);

/// <summary>Errors, versions and options.</summary>
internal static unsafe class LibraryExports
{
    [UnmanagedCallersOnly(EntryPoint = "dak_last_error")]
    public static Message* LastError() => &HostProcess.ThreadReport->Error;

    [UnmanagedCallersOnly(EntryPoint = "dak_last_warnings")]
    public static Warnings LastWarnings() => HostProcess.ThreadReport->Warnings;

    [UnmanagedCallersOnly(EntryPoint = "dak_last_warning")]
    public static nint LastWarning(Warnings warning)
    {
        Report* report = HostProcess.ThreadReport;
        return (report->Warnings & warning) == 0
            ? Literal(""u8)
            : (nint)Unsafe.AsPointer(ref report->Texts[Report.Slot(report->Warnings & warning)]);
    }

    [UnmanagedCallersOnly(EntryPoint = "dak_free")]
    public static void Free(void* result)
    {
        if (result != null)
        {
            Arena.FreePublished(result);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "dak_version")]
    public static byte* Version() => HostProcess.Version();

    [UnmanagedCallersOnly(EntryPoint = "dak_build_info")]
    public static Status BuildInfo(BuildData** result) => Produce<ValueTuple, BuildData>(null, result, default, &DescribeBuild);

    [UnmanagedCallersOnly(EntryPoint = "dak_options_init_sized")]
    public static Status InitOptions(Options* options, long size) =>
        Perform(null, new Initialize<Options>(options, size, new Options(), FirstOptionsSize, "options"));

    [UnmanagedCallersOnly(EntryPoint = "dak_study_init_sized")]
    public static Status InitStudy(Study* study, long size) =>
        Perform(null, new Initialize<Study>(study, size, new Study(), FirstStudySize, "study"));

    [UnmanagedCallersOnly(EntryPoint = "dak_options_choose")]
    public static Status ChooseOption(Options* options, byte* option, byte* value) => Perform(null, new Choose(options, option, value));

    // A UTF-8 literal lies in the library's image, with a zero after it.
    private static nint Literal(ReadOnlySpan<byte> text) => (nint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(text));

    private static bool DescribeBuild(ref Call call, in Options options, ValueTuple none, out BuildData result)
    {
        bool ok = Team.TryCap(ref call, Options.Unset, Limits.Threads, out int threads);
        int bits = 8 * Vector<byte>.Count;
        result = new BuildData(
            (nint)HostProcess.Version(), Literal(bits switch { 512 => "avx512"u8, 256 => "avx2"u8, _ => "baseline"u8 }), bits, threads);
        return ok;
    }

    private readonly struct Initialize<T>(T* target, long size, T defaults, long firstSize, string name) : IOperation<ValueTuple>
        where T : unmanaged
    {
        public bool Run(ref Call call, in Options options, out ValueTuple result)
        {
            T value = defaults;
            bool ok = (target != null || call.Refuse($"the {name} pointer is null"))
                && CheckSize(ref call, size, firstSize, sizeof(T), name);
            if (ok)
            {
                NativeMemory.Copy(&value, target, (nuint)size);
                *(long*)target = size;
            }

            return ok;
        }
    }

    private readonly struct Choose(Options* target, byte* option, byte* value) : IOperation<ValueTuple>
    {
        public bool Run(ref Call call, in Options options, out ValueTuple result) =>
            (target != null || call.Refuse("the options pointer is null"))
                && target->TryChoose(ref call, Text(option).Span, Text(value).Span);
    }
}
