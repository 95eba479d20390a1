using System.Numerics;
using Dak.Core.Checks;
using Dak.Core.Data;
using Dak.Core.Layouts;
using Dak.Core.Platform;
using static Dak.Native.Arguments;
using static Dak.Native.Boundary;

namespace Dak.Native;

/// <summary>Errors, versions and options.</summary>
internal static unsafe class LibraryExports
{
    // The policy starts unset, so that a program which assigns either value is seen to have chosen it.
    private static Options Defaults => new() { NanPolicy = (NanPolicy)Options.Unset, Seed = Options.Unset };

    [UnmanagedCallersOnly(EntryPoint = "core_dak_last_error")]
    public static Message* LastError() => &HostProcess.ThreadReport->Error;

    [UnmanagedCallersOnly(EntryPoint = "core_dak_last_error_info")]
    public static ErrorInfo* LastErrorInfo() => &HostProcess.ThreadReport->ErrorInfo;

    [UnmanagedCallersOnly(EntryPoint = "core_dak_last_warnings")]
    public static Warnings LastWarnings() => HostProcess.ThreadReport->Warnings;

    [UnmanagedCallersOnly(EntryPoint = "core_dak_last_warning")]
    public static nint LastWarning(Warnings warning)
    {
        Report* report = HostProcess.ThreadReport;
        return (report->Warnings & warning) == 0
            ? Literal(""u8).Address
            : (nint)Unsafe.AsPointer(ref report->Texts[Report.Slot(report->Warnings & warning)]);
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_free")]
    public static void Free(void* result)
    {
        if (result != null)
        {
            Arena.FreePublished(result);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_version")]
    public static byte* Version() => HostProcess.Version();

    [UnmanagedCallersOnly(EntryPoint = "core_dak_build_info")]
    public static Status BuildInfo(BuildLayout** result)
    {
        return Produce(null, result, &Describe);

        static BuildLayout Describe(Call call, in Options _) => new()
        {
            Version = new Text((nint)HostProcess.Version()),
            VectorBuild = Literal(Vector<byte>.Count switch { 64 => "avx512"u8, 32 => "avx2"u8, _ => "baseline"u8 }),
            VectorBits = 8 * Vector<byte>.Count,
            Threads = Workers.Cap(call, threads: null, Limits.Threads),
        };
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_options_init_sized")]
    public static Status InitOptions(nint options, long size)
    {
        return Perform(null, (options, size), &Run);

        static void Run(Call call, in Options _, (nint Target, long Size) given) =>
            SizedStruct.Initialize(call, "options", (Options*)given.Target, given.Size, Defaults);
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_study_init_sized")]
    public static Status InitStudy(nint study, long size)
    {
        return Perform(null, (study, size), &Run);

        static void Run(Call call, in Options _, (nint Target, long Size) given) =>
            SizedStruct.Initialize(call, "study", (StudyLayout*)given.Target, given.Size, new StudyLayout());
    }

    [UnmanagedCallersOnly(EntryPoint = "core_dak_options_choose")]
    public static Status ChooseOption(nint options, byte* option, byte* value)
    {
        return Perform(null, (options, Utf8(option), Utf8(value)), &Run);

        static void Run(Call call, in Options _, (nint Target, Block<byte> Option, Block<byte> Value) given)
        {
            var target = (Options*)given.Target;
            SizedStruct.Check(call, "options", target);
            if (!call.Failed)
            {
                OptionChoices.Choose(call, ref *target, given.Option.Span, given.Value.Span);
            }
        }
    }

    // A UTF-8 literal lies in the library's image, with a zero after it.
    private static Text Literal(ReadOnlySpan<byte> text) =>
        new((nint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(text)));
}
