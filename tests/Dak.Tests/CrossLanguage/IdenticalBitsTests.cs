using System.Diagnostics;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Python.Runtime;
using Xunit.Sdk;

namespace Dak.Tests.CrossLanguage;

/// <summary>Every binding and every build against managed C#. It needs what <c>make build</c> installs.</summary>
[Trait("Category", "CrossLanguage")]
public class IdenticalBitsTests(Cases cases) : IClassFixture<Cases>
{
    private static readonly string Interpreter = Path.Combine(Root, "build/venv/bin/python");

    private static readonly bool OnArm = RuntimeInformation.ProcessArchitecture == Architecture.Arm64;

    [Theory]
    [VectorBuild("avx512")]
    [VectorBuild("avx2")]
    [VectorBuild("baseline")]
    public void COnEachVectorBuild(string build)
    {
        string[] output = Run("env", $"DAK_VECTOR_BUILD={build}", Compile(OnArm ? "aarch64" : "x86_64"), cases.Path);
        Assert.Equal(build, output[0]);
        AssertExpected(output[1..]);
    }

    [Theory]
    [Trait("Category", "Long")]
    [InlineData("x86_64", "Nehalem")]
    [InlineData("aarch64", "cortex-a53")]
    public void COnAnEmulatedProcessor(string architecture, string processor)
    {
        string[] output = Run($"qemu-{architecture}", "-cpu", processor, "-L",
            OnArm == (architecture == "aarch64") ? "/" : $"/usr/{architecture}-linux-gnu", Compile(architecture),
            cases.Path);
        Assert.Equal("baseline", output[0]);
        AssertExpected(output[1..]);
    }

    /// <summary>
    /// Allocation is what makes fork unsafe. The JIT allocates differently, so a debugger watches the native build.
    /// </summary>
    [Fact]
    public void NoNativeCallAllocatesManagedMemory()
    {
        string architecture = OnArm ? "aarch64" : "x86_64", program = Compile(architecture);
        string linked = $"{Root}/build/native/work/{architecture}-baseline/bin/libdak.so.1";
        File.Copy(linked, cases.InFolder("libdak.so.1"));
        File.Copy($"{linked}.dbg", cases.InFolder("libdak.so.1.dbg"));
        string[] allocators =
            ["RhpNewFast", "RhpNewFinalizable", "RhpNewArrayFast", "RhpNewPtrArrayFast", "RhNewString", "RhpGcAlloc"];
        File.WriteAllLines(cases.InFolder("script"),
        [
            "set debuginfod enabled off", "set breakpoint pending on",
            $"set environment LD_LIBRARY_PATH {cases.InFolder("")}",
            "dprintf run_case,\"case\\n\"", .. allocators.Select(name => $"dprintf {name},\"allocation\\n\""),
            $"run {cases.Path} > /dev/null",
        ]);
        string[] trace = Run("gdb", "-batch", "-nx", "-x", cases.InFolder("script"), program);
        Assert.Contains("exited normally", trace[^1], StringComparison.Ordinal);

        // The runtime allocates as it starts, which shows that the probes work.
        Assert.Contains("allocation", trace.TakeWhile(line => line != "case"));
        Assert.DoesNotContain("allocation", trace.SkipWhile(line => line != "case"));
    }

    [Fact]
    public void R() =>
        AssertExpected(
            Run("env", $"R_LIBS={Root}/build/r-library", "Rscript", $"{Root}/tests/drivers/driver.R", cases.Path));

    [Fact]
    public void PythonInThisProcess()
    {
        string[] paths = Run(Interpreter, "-c",
            "import sys, sysconfig as s; "
            + "print(s.get_config_var('INSTSONAME'), sys.base_prefix, s.get_path('platlib'), sep='\\n')");
        Runtime.PythonDLL = paths[0];
        PythonEngine.PythonHome = paths[1];
        PythonEngine.Initialize();
        PythonEngine.BeginAllowThreads();
        using (Py.GIL())
        {
            dynamic sys = Py.Import("sys");
            sys.path.insert(0, paths[2]);
            sys.path.insert(0, $"{Root}/tests/drivers");
            dynamic driver = Py.Import("driver");
            AssertExpected(((string)driver.run(cases.Path)).Split('\n'));
        }
    }

    private static string[] Run(string program, params string[] arguments)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(
            process.ExitCode == 0, $"{program} ended with {process.ExitCode}: {errors.GetAwaiter().GetResult()}");
        return output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    private string Compile(string architecture)
    {
        string native = Run($"{Root}/src/build-native.sh", architecture)[0];
        string program = cases.InFolder($"driver-{architecture}");
        Run(
            $"{architecture}-linux-gnu-gcc", "-std=c99", "-Wall", "-Wextra", "-Werror",
            $"-I{Root}/src/Dak.Native/include",
            $"-I{Root}/bindings/r/src",
            $"{Root}/tests/drivers/driver.c", $"{Root}/bindings/r/src/layouts.c", $"-L{native}", $"-Wl,-rpath,{native}",
            "-ldak", "-o",
            program);
        return program;
    }

    // Languages may give a result's fields in any order, and each field's lines in one order.
    private void AssertExpected(string[] output)
    {
        static string[] Sorted(string[] lines) =>
            [.. lines.OrderBy(line => string.Join(' ', line.Split(' ', 3)[..2]), StringComparer.Ordinal)];
        foreach ((string expected, string actual) in Sorted(cases.Expected).Zip(Sorted(output)))
        {
            Assert.True(expected == actual,
                $"expected {expected[..Math.Min(300, expected.Length)]}\n"
                + $"found {actual[..Math.Min(300, actual.Length)]}");
        }

        Assert.Equal(cases.Expected.Length, output.Length);
    }

    /// <summary>A case that is skipped, and says so, where the processor cannot run the build.</summary>
    private sealed class VectorBuildAttribute : DataAttribute
    {
        public VectorBuildAttribute(string build)
        {
            Build = build;
            bool runs = build switch { "avx512" => Avx512BW.IsSupported, "avx2" => Avx2.IsSupported, _ => true };
            Skip = runs ? null : $"this processor cannot run the {build} build, which is therefore not tested";
        }

        public string Build { get; }

        public override IEnumerable<object[]> GetData(MethodInfo testMethod) => [[Build]];
    }
}
