using Dak.Codegen;

namespace Dak.Tests;

public class CodegenTests
{
    [Fact]
    public void GeneratedFilesAreUpToDate() =>
        Assert.True(Changed(Program.CoreSources(Root)).Count == 0, "a generated file is stale; run `make generate`");

    [Fact]
    public void ANewOptionReachesTheHeaderPythonAndR()
    {
        Dictionary<string, string> changed = With(
            "Layouts/Options.cs", ";\n}\n", ";\npublic double NewKnob = Unset;\n}\n");
        Assert.Equal(["_structs.py", "dak.h", "layouts.c", "names.R"], changed.Keys.Order(StringComparer.Ordinal));
        Holds(changed["dak.h"], "    double new_knob;\n} dak_options;");
        Holds(changed["_structs.py"], """Field("new_knob", "real", starts_unset=True)""");
        Holds(changed["layouts.c"], "{FIELD(dak_options, new_knob, REAL_NUMBER)}");
        Holds(changed["names.R"], "new_knob = \"real\"");
    }

    [Fact]
    public void ANewResultFieldReachesThemWithItsLengthAndComment()
    {
        Dictionary<string, string> changed = With(
            "Layouts/OfflineLayouts.cs",
            "public double Level;",
            "public double Level;\n/// <summary>why</summary>\n[Length(nameof(Count))] public Address<Flag> IsSure;");
        Assert.Equal(["_structs.py", "dak.h", "layouts.c"], changed.Keys.Order(StringComparer.Ordinal));
        Holds(changed["dak.h"], "const int64_t *is_sure; /* why */\n");
        Holds(changed["_structs.py"], """Field("is_sure", "flag", length=["count"])""");
        Holds(changed["layouts.c"], "is_sure, FLAG), ARRAY_OF(dak_confidence_set_result, count)}");
    }

    [Fact]
    public void ANewWarningReachesThemAll()
    {
        Dictionary<string, string> changed = With(
            "Codes/Outcomes.cs", "= 512,", "= 512,\n/// <summary>Odd.</summary>\nOddThing = 1024,");
        Holds(changed["Spellings.g.cs"], $"WarningKinds = {Spellings.WarningKinds + 1};");
        Holds(changed["dak.h"], "DAK_WARN_ODD_THING = 1024");
        Holds(changed["_warnings.py"], "class OddThingWarning(DakWarning):\n    \"\"\"Odd.\"\"\"");
        Holds(changed["__init__.py"], "\"OddThingWarning\"");
        Holds(changed["names.R"], "\"odd_thing\"");
    }

    [Fact]
    public void AFieldThatIsNotEightBytesWideIsRefused() => Assert.Throws<InvalidDataException>(
        () => With("Layouts/OfflineLayouts.cs", "public double Level;", "public int Level;"));

    private static void Holds(string text, string part) => Assert.Contains(part, text, StringComparison.Ordinal);

    private static Dictionary<string, string> With(string file, string old, string replacement)
    {
        Dictionary<string, string> sources = Program.CoreSources(Root);
        string path = $"src/Dak.Core/{file}";
        sources[path] = sources[path].Replace(old, replacement, StringComparison.Ordinal);
        return Changed(sources);
    }

    // The generated files that would differ from those in the checkout, by name.
    private static Dictionary<string, string> Changed(Dictionary<string, string> sources)
    {
        static string Read(string path) => File.ReadAllText(Path.Combine(Root, path));

        return Program.Generate(SurfaceReader.Read(sources), Read)
            .Where(file => file.Value != Read(file.Key))
            .ToDictionary(file => Path.GetFileName(file.Key), file => file.Value);
    }
}
